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

/** Returns the backend's hook for running TLS on a connection itself, unless the options need a TlsStream. */
export function directHookFor(loop: Loop, role: 'connect' | 'accept', options: TlsOptions): DirectTls | undefined {
  // A TLS library on a socket discards what follows close_notify, and cannot distinguish close_notify from a FIN.
  if (options.stoppable !== false || options.requireCloseNotify) return undefined;
  // The library would also send the client's certificate before `checkPeer` could refuse the server.
  if (role === 'connect' && options.checkPeer && options.cert !== undefined) return undefined;
  return backendOf(loop).hooks.tls?.open.direct;
}

/** A TLS session that the backend runs on a connection. Core only tracks the handshake and checks the peer. */
export class DirectSession {
  info: TlsInfo | undefined = undefined;
  failure: AnyEventError | undefined = undefined;
  /** The plain-text stream. */
  stream: Stream | undefined = undefined;
  private readonly options: TlsOptions;
  private readonly changed: () => void;

  /** `options` is a snapshot. `changed` is called when `info` or `failure` has been set. */
  constructor(options: TlsOptions, changed: () => void) {
    this.options = options;
    this.changed = changed;
  }

  /** Hands `below` to the backend. Returns false if `below` is unchanged, and a TlsStream must be used instead. */
  start(hook: DirectTls, role: 'connect' | 'accept', below: Stream, unread: Bytes): boolean {
    const { options } = this;
    const name = options.peerName ?? (role === 'connect' ? below.hostName : undefined);
    // TlsStream reports the missing name.
    if (role === 'connect' && options.verify !== false && name === undefined) return false;
    const check: PeerCheck = options.checkPeer
      ? createPeerCheck(below.loop, role, () => (this.stream?.closed ? undefined : options))
      : (_, verdict) => verdict.resolve();
    this.stream = hook(
      { stream: below, unread, role, options, peerName: name && asciiName(name) },
      {
        secure: (info, verdict) => check(info, this.recordVerdict(info, verdict, below.label)),
        failed: (error) => this.fail(error),
      },
    );
    return this.stream !== undefined;
  }

  private recordVerdict(info: TlsInfo, verdict: Reply<void>, label: string): Reply<void> {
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
