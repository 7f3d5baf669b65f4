// A minimal WebSocket peer (RFC 6455) on TCP. It shows exactly what a backend sends, and can send invalid frames.
import { type ByteStream, type Bytes, chunk, type Handle, line, type Server, sequence, uint } from '@anyevent/core';
import { base64, encode, join } from '../harness/bytes.js';
import type { CheckContext } from '../harness/context.js';

export const OPCODE = { continuation: 0, text: 1, binary: 2, close: 8, ping: 9, pong: 10 } as const;

export interface Head {
  start: string;
  /** Repeated headers are joined with commas. */
  headers: Record<string, string>;
}

interface Frame {
  opcode: number;
  payload: Bytes;
}

export const head = sequence<Head>(function* () {
  const start = yield* line();
  const headers: Record<string, string> = {};
  for (let field = yield* line(); field !== ''; field = yield* line()) {
    const colon = field.indexOf(':');
    const [name, value] = [field.slice(0, colon).toLowerCase(), field.slice(colon + 1).trim()];
    headers[name] = Object.hasOwn(headers, name) ? `${headers[name]}, ${value}` : value;
  }
  return { start, headers };
});

/** A frame of less than 126 bytes. */
const frame = sequence<Frame>(function* () {
  const opcode = (yield* uint('u8')) & 15;
  const size = yield* uint('u8');
  const mask = yield* chunk(size & 128 ? 4 : 0);
  return { opcode, payload: masked(yield* chunk(size & 127), mask) };
});

function masked(bytes: Uint8Array, mask: ArrayLike<number>): Bytes {
  return bytes.map((byte, index) => byte ^ (mask[index % 4] ?? 0));
}

export class RawPeer {
  readonly handle: Handle;
  /** The head that the other side sent. */
  readonly head: Head;
  /** Only clients mask. */
  private readonly mask: number[];

  constructor(handle: Handle, received: Head, mask: number[]) {
    this.handle = handle;
    this.head = received;
    this.mask = mask;
  }

  get status(): number {
    return Number(this.head.start.split(' ')[1]);
  }

  /** Returns the next frame that is not a ping. It answers pings, as a peer must. */
  async receive(): Promise<Frame> {
    const received = await this.handle.read(frame);
    if (received.opcode !== OPCODE.ping) return received;
    this.send(OPCODE.pong, received.payload);
    return this.receive();
  }

  /** Sends less than 126 bytes. */
  send(opcode: number, data: Uint8Array | string, final = true): void {
    const { mask } = this;
    const payload = typeof data === 'string' ? encode(data) : data;
    const start = [opcode | (final ? 128 : 0), payload.length | (mask.length > 0 ? 128 : 0)];
    this.handle.pushWrite(join([start, mask, masked(payload, mask)]));
  }
}

function writeHead(handle: Handle, start: string, headers: Record<string, string>): void {
  const fields = Object.entries({ Upgrade: 'websocket', Connection: 'Upgrade', ...headers });
  handle.pushWrite([start, ...fields.map((field) => field.join(': ')), '', ''].join('\r\n'));
}

export async function rawClient(
  ctx: CheckContext,
  { address }: Server,
  headers: Record<string, string> = {},
  target = '/',
): Promise<RawPeer> {
  const handle = ctx.handle({ connect: address });
  writeHead(handle, `GET ${target} HTTP/1.1`, {
    Host: `${address.host}:${address.port}`,
    'Sec-WebSocket-Key': base64(encode('sixteen bytes ok')),
    'Sec-WebSocket-Version': '13',
    ...headers,
  });
  return new RawPeer(handle, await handle.read(head), [1, 2, 3, 4]);
}

export async function rawServer(
  ctx: CheckContext,
  stream: ByteStream,
  headers: Record<string, string> = {},
): Promise<RawPeer> {
  const handle = ctx.handle({ stream });
  const request = await handle.read(head);
  const key = `${request.headers['sec-websocket-key']}258EAFA5-E914-47DA-95CA-C5AB0DC85B11`;
  const accept = base64(new Uint8Array(await crypto.subtle.digest('SHA-1', encode(key))));
  writeHead(handle, 'HTTP/1.1 101 Switching Protocols', { 'Sec-WebSocket-Accept': accept, ...headers });
  return new RawPeer(handle, request, []);
}
