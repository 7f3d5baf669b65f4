import {
  all,
  type ByteStream,
  type Capability,
  type Future,
  type Handle,
  type TlsInfo,
  type TlsOptions,
} from '@anyevent/core';
import type { Trial } from '../harness/trial.js';
import type { Identity } from './certificate.js';
import { memoryPair, tcpPair } from './transports.js';

export interface PairOptions {
  both?: TlsOptions;
  client?: TlsOptions;
  server?: TlsOptions;
  streams?: [ByteStream, ByteStream];
}

export interface SecurePair {
  client: Handle;
  server: Handle;
  handshakes: Future<[client: TlsInfo, server: TlsInfo]>;
}

/** How a Handle's TLS is run. Every rule holds for both. */
export interface Footing {
  /** What its checks are called. */
  name: string;
  needs: Capability[];
  /** For both sides. */
  options: TlsOptions;
  open(trial: Trial): Promise<[ByteStream, ByteStream]>;
}

export const layered: Footing = { name: 'tls', needs: ['tls'], options: {}, open: async (trial) => memoryPair(trial) };

/** A backend may run this on the socket itself. */
export const unstoppable: Footing = {
  name: 'tls, not stoppable',
  needs: ['tls', 'tcp'],
  options: { stoppable: false },
  open: async (trial) => tcpPair(trial),
};

export const footings = [layered, unstoppable];

/** Two handles that have started a handshake. By default the client trusts `identity`, and expects 'localhost'. */
export function securePair(trial: Trial, { cert, key }: Identity, options: PairOptions = {}): SecurePair {
  const [near, far] = options.streams ?? memoryPair(trial);
  // The checks see errors through Futures. A handler keeps the rest out of the log.
  const [client, server] = [near, far].map((stream) => trial.handle({ stream, onError: () => {} })) as [Handle, Handle];
  const handshakes = all([
    client.startTls('connect', { ca: cert, peerName: 'localhost', ...options.both, ...options.client }),
    server.startTls('accept', { cert, key, ...options.both, ...options.server }),
  ]);
  return { client, server, handshakes };
}
