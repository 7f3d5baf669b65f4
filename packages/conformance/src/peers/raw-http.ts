// HTTP/1.1 by hand on TCP, to see what a server puts on the wire and to send what no client would.
import {
  type Bytes,
  type Capability,
  chunk,
  type Handle,
  type HttpServer,
  type HttpServerOptions,
  httpServer,
  line,
  type Server,
  sequence,
} from '@anyevent/core';
import { decode, join } from '../harness/bytes.js';
import type { Trial } from '../harness/trial.js';
import { head } from './raw-websocket.js';

export const HTTP: Capability[] = ['http-server', 'tcp'];
export const MIB = 1024 * 1024;

export interface RawReply {
  status: number;
  /** Repeats are joined. */
  headers: Record<string, string>;
  bytes: Bytes;
  text: string;
}

/** The head of a request. `start` is the method and the target. */
export function requestHead(start: string, ...fields: string[]): string {
  return [`${start} HTTP/1.1`, 'Host: conformance.test', ...fields, '', ''].join('\r\n');
}

/** A server that is cut when the check ends. */
export async function serve(
  trial: Trial,
  options: HttpServerOptions,
  handler: Parameters<typeof httpServer>[1],
): Promise<HttpServer> {
  const server = await httpServer(options, handler);
  trial.defer(() => server.close().cancel());
  return server;
}

const chunks = sequence<Bytes>(function* () {
  const parts: Bytes[] = [];
  for (let size = -1; size !== 0; yield* line()) {
    size = Number.parseInt(yield* line(), 16);
    parts.push(yield* chunk(size));
  }
  return join(parts);
});

export class RawClient {
  readonly handle: Handle;

  constructor(trial: Trial, { address }: Server, first = '') {
    this.handle = trial.handle({ connect: address, maxReadBuffer: Infinity, onError: () => {} });
    this.send(first);
  }

  send(data: Uint8Array | string): this {
    this.handle.pushWrite(data);
    return this;
  }

  /** The next reply, to a request with this method. It fails if the connection ends first. */
  async reply(method = 'GET'): Promise<RawReply> {
    const { start, headers } = await this.handle.read(head);
    const status = Number(start.split(' ')[1]);
    const hasNone = method === 'HEAD' || status < 200 || status === 204 || status === 304;
    const body = headers['transfer-encoding'] ? chunks : chunk(Number(headers['content-length'] ?? 0));
    const bytes = hasNone ? new Uint8Array(0) : await this.handle.read(body);
    return { status, headers, bytes, text: decode(bytes) };
  }

  /** The statuses of the whole replies that come before the connection ends. */
  async statusesToTheEnd(): Promise<number[]> {
    const statuses: number[] = [];
    for (;;) {
      const reply = await this.reply().catch(() => undefined);
      if (!reply) return statuses;
      statuses.push(reply.status);
    }
  }
}

export function aborted(signal: AbortSignal): Promise<unknown> {
  return new Promise((resolve) => (signal.aborted ? resolve(undefined) : signal.addEventListener('abort', resolve)));
}
