import { all, type ByteStream, type Future, type Handle, type TlsInfo, type TlsOptions } from '@anyevent/core';
import type { Trial } from '../harness/trial.js';
import type { Identity } from './certificate.js';
import { memoryPair } from './transports.js';

export interface SecurePair {
  client: Handle;
  server: Handle;
  handshakes: Future<[client: TlsInfo, server: TlsInfo]>;
}

/** Two handles that have started a handshake. By default the client trusts `identity`, and expects 'localhost'. */
export function securePair(
  trial: Trial,
  { cert, key }: Identity,
  options: { client?: TlsOptions; server?: TlsOptions; streams?: [ByteStream, ByteStream] } = {},
): SecurePair {
  const [near, far] = options.streams ?? memoryPair(trial);
  // The checks see errors through Futures. A handler keeps the rest out of the log.
  const [client, server] = [near, far].map((stream) => trial.handle({ stream, onError: () => {} })) as [Handle, Handle];
  const handshakes = all([
    client.startTls('connect', { ca: cert, peerName: 'localhost', ...options.client }),
    server.startTls('accept', { cert, key, ...options.server }),
  ]);
  return { client, server, handshakes };
}
