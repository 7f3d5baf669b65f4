import type {
  AnyEventError,
  Bytes,
  DirectTls,
  Loop,
  PeerCheck,
  Reply,
  Stream,
  TlsInfo,
  TlsOptions,
} from '../../runtime/index.js';
import { backendOf } from '../../runtime/index.js';
import { asciiName } from '../address/international.js';
import { tlsFailure } from './failure.js';
import { createPeerCheck } from './peer-check.js';

/** The backend's way to run TLS on a connection itself, if it has one and the options need nothing of the layer's. */
export function directHookFor(loop: Loop, role: 'connect' | 'accept', options: TlsOptions): DirectTls | undefined {
  // A TLS library on a socket swallows what follows close_notify, and does not tell it from a bare end.
  if (options.stoppable !== false || options.requireCloseNotify) return undefined;
  // It would also show a client's certificate to a server that `checkPeer` is yet to refuse.
  if (role === 'connect' && options.checkPeer && options.cert !== undefined) return undefined;
  return backendOf(loop).hooks.tls?.open.direct;
}

/** TLS that the backend runs on a connection. Core only follows the handshake, and judges the peer. */
export class DirectSession {
  info: TlsInfo | undefined = undefined;
  failure: AnyEventError | undefined = undefined;
  /** The plain text. */
  stream: Stream | undefined = undefined;
  private readonly options: TlsOptions;
  private readonly changed: () => void;

  /** `options` is a snapshot. `changed` is called when `info` or `failure` has been set. */
  constructor(options: TlsOptions, changed: () => void) {
    this.options = options;
    this.changed = changed;
  }

  /** Returns false if `below` is left as it was, for the layer. */
  start(hook: DirectTls, role: 'connect' | 'accept', below: Stream, unread: Bytes): boolean {
    const { options } = this;
    const name = options.peerName ?? (role === 'connect' ? below.hostName : undefined);
    // The layer says what is missing.
    if (role === 'connect' && options.verify !== false && name === undefined) return false;
    const check: PeerCheck = options.checkPeer
      ? createPeerCheck(below.loop, role, () => (this.stream?.closed ? undefined : options))
      : (_, verdict) => verdict.resolve();
    this.stream = hook(
      { stream: below, unread, role, options, peerName: name && asciiName(name) },
      {
        secure: (info, verdict) => check(info, this.noting(info, verdict, below.label)),
        failed: (error) => this.fail(error),
      },
    );
    return this.stream !== undefined;
  }

  private noting(info: TlsInfo, verdict: Reply<void>, label: string): Reply<void> {
    return {
      resolve: () => {
        this.info = info;
        this.changed();
        verdict.resolve();
      },
      reject: (reason) => {
        const error = tlsFailure(label, reason);
        this.fail(error);
        verdict.reject(error);
      },
    };
  }

  private fail(error: AnyEventError): void {
    this.failure ??= error;
    this.changed();
  }
}
