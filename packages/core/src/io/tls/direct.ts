import type { AnyEventError, DirectTls, Loop, PeerCheck, Stream, TlsInfo, TlsOptions } from '../../runtime/index.js';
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
export interface DirectSession {
  info: TlsInfo | undefined;
  failure: AnyEventError | undefined;
  /** The plain-text stream. If it is undefined, the connection is unchanged, and a TlsStream must be used instead. */
  stream: Stream | undefined;
}

/** Hands a connection to the backend. `changed` is called when `info` or `failure` has been set. */
export function startDirectSession(
  hook: DirectTls,
  { stream: below, unread, role, options }: Omit<Parameters<DirectTls>[0], 'peerName'>,
  changed: () => void,
): DirectSession {
  const session: DirectSession = { info: undefined, failure: undefined, stream: undefined };
  const name = options.peerName ?? (role === 'connect' ? below.hostName : undefined);
  // TlsStream reports the missing name.
  if (role === 'connect' && options.verify !== false && name === undefined) return session;
  const check: PeerCheck = options.checkPeer
    ? createPeerCheck(below.loop, role, () => (session.stream?.closed ? undefined : options))
    : (_, verdict) => verdict.resolve();
  const failed = (error: AnyEventError): void => {
    session.failure ??= error;
    changed();
  };
  const secure: PeerCheck = (info, verdict) => {
    const { label } = below;
    check(info, {
      resolve(): void {
        session.info = info;
        changed();
        verdict.resolve();
      },
      reject(reason): void {
        const error = tlsFailure(label, reason);
        failed(error);
        verdict.reject(error);
      },
    });
  };
  const peerName = name && asciiName(name);
  session.stream = hook({ stream: below, unread, role, options, peerName }, { secure, failed });
  return session;
}
