import {
  all,
  type ByteStream,
  type Capability,
  type Future,
  type Handle,
  type TlsInfo,
  type TlsOptions,
} from '@anyevent/core';
import type { CheckContext } from '../harness/context.js';
import type { Identity } from './certificate.js';
import { inMemory, tcpPair } from './transports.js';

export interface PairOptions {
  both?: TlsOptions;
  client?: TlsOptions;
  server?: TlsOptions;
  streams: [ByteStream, ByteStream];
}

export interface SecurePair {
  client: Handle;
  server: Handle;
  handshakes: Future<[client: TlsInfo, server: TlsInfo]>;
}

/** A way to run a Handle's TLS. Every rule applies to both modes. */
export interface TlsMode {
  /** The prefix of the check names. */
  name: string;
  needs: Capability[];
  /** The options for both sides. */
  options: TlsOptions;
  open(ctx: CheckContext): Promise<[ByteStream, ByteStream]>;
}

export const layeredTls: TlsMode = { name: 'tls', needs: ['tls'], options: {}, open: inMemory };

/** In this mode, a backend may run TLS directly on the socket. */
const unstoppableTls: TlsMode = {
  name: 'tls, not stoppable',
  needs: ['tls', 'tcp'],
  options: { stoppable: false },
  open: tcpPair,
};

export const tlsModes = [layeredTls, unstoppableTls];

/** Creates two handles and starts a handshake. By default the client trusts `identity`, and expects 'localhost'. */
export function securePair(ctx: CheckContext, { cert, key }: Identity, options: PairOptions): SecurePair {
  // The checks see errors through Futures. A handler keeps the rest out of the log.
  const [client, server] = options.streams.map((stream) => ctx.handle({ stream, onError() {} })) as [Handle, Handle];
  const handshakes = all([
    client.startTls('connect', { ca: cert, peerName: 'localhost', ...options.both, ...options.client }),
    server.startTls('accept', { cert, key, ...options.both, ...options.server }),
  ]);
  return { client, server, handshakes };
}
