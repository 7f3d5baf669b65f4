// A minimal HTTP/1.1 client on TCP. It shows exactly what a server sends, and can send what no real client would.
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
import type { CheckContext } from '../harness/context.js';
import { head } from './raw-websocket.js';

export const HTTP: Capability[] = ['http-server', 'tcp'];
export const MIB = 1024 * 1024;

interface RawReply {
  status: number;
  /** Repeated headers are joined with commas. */
  headers: Record<string, string>;
  bytes: Bytes;
  /** The body as text. It is empty from 1 MiB on, because such bodies are binary, and slow to decode. */
  text: string;
}

/** The head of a request. `start` is the method and the target. */
export function requestHead(start: string, ...fields: string[]): string {
  return [`${start} HTTP/1.1`, 'Host: conformance.test', ...fields, '', ''].join('\r\n');
}

/** Starts a server whose connections are aborted when the check ends. */
export async function serve(
  ctx: CheckContext,
  options: HttpServerOptions,
  handler: Parameters<typeof httpServer>[1],
): Promise<HttpServer> {
  const server = await httpServer(options, handler);
  ctx.defer(() => server.close().cancel());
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

  constructor(ctx: CheckContext, { address }: Server, first = '') {
    this.handle = ctx.handle({ connect: address, maxReadBuffer: Infinity, onError: () => {} });
    this.send(first);
  }

  send(data: Uint8Array | string): this {
    this.handle.pushWrite(data);
    return this;
  }

  /** Reads the next reply to a request with this method. Rejects if the connection ends first. */
  async reply(method = 'GET'): Promise<RawReply> {
    const { start, headers } = await this.handle.read(head);
    const status = Number(start.split(' ')[1]);
    const hasNone = method === 'HEAD' || status < 200 || status === 204 || status === 304;
    const body = headers['transfer-encoding'] ? chunks : chunk(Number(headers['content-length'] ?? 0));
    const bytes = hasNone ? new Uint8Array(0) : await this.handle.read(body);

    return { status, headers, bytes, text: bytes.length < MIB ? decode(bytes) : '' };
  }

  /** Reads until the connection ends, and returns the statuses of the complete replies. */
  async remainingStatuses(): Promise<number[]> {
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
