import type { Duplex } from 'node:stream';
import type { TLSSocket } from 'node:tls';
import type { Bytes, TlsEvents, TlsHooks, TlsInfo, TlsSession } from '@anyevent/core/backend';
import { HONOURS } from '../honours.js';
import { realTimers } from '../host/timers.js';
import { skipReadTicks } from '../streams/skip-read-ticks.js';
import { acceptTls } from './accept.js';
import { connectTls } from './connect.js';
import { type HandshakeEvents, IS_NODE } from './handshake.js';
import { createMemoryTransport } from './memory-transport.js';

type TlsRequest = Parameters<TlsHooks['open']>[0];

/** The `tls` capability. */
export const tlsHooks: TlsHooks = { open: (request, events) => new NodeTlsSession(request, events) };
tlsHooks.open.honours = HONOURS.tlsOpen;

/** Starts TLS over `transport`, as the client or the server. Unusable options are reported through `events`. */
export function startHandshake(transport: Duplex, request: TlsRequest, events: HandshakeEvents): void {
  try {
    if (request.role === 'accept') acceptTls(transport, request.options, events);
    else connectTls(transport, request.options, request.peerName, events);
  } catch (error) {
    events.failed(error);
  }
}

/** A TLSSocket whose transport is an in-memory Duplex. Neither ever pauses: core does the flow control. */
class NodeTlsSession implements TlsSession {
  /** Undefined once the session has failed or was destroyed. */
  private events: TlsEvents | undefined;
  private readonly transport: Duplex;
  private socket: TLSSocket | undefined = undefined;
  /** The number of `decrypt` calls that the next immediate will complete. */
  private pendingDecrypts = 0;
  /** In the steady phase, from when the socket flows until close_notify, Node emits all events during the `push`. */
  private phase: 'starting' | 'steady' | 'ending' = 'starting';

  constructor(request: TlsRequest, events: TlsEvents) {
    this.events = events;
    const failed = (error: unknown): void => this.fail(error);
    this.transport = createMemoryTransport((bytes) => this.events?.cipherText(plainView(bytes))).on('error', failed);
    startHandshake(this.transport, request, { secure: (socket, info) => this.adopt(socket, info), failed });
  }

  decrypt(bytes: Bytes): void {
    if (!this.events) return;
    this.transport.push(bytes);
    if (this.phase === 'steady' && this.pendingDecrypts === 0) this.events?.decrypted();
    // Some events for these bytes are emitted a tick later, so `decrypted` waits until all ticks have run.
    else if (this.pendingDecrypts++ === 0) realTimers.soon(() => this.completeDecrypts());
  }

  encrypt(bytes: Bytes): void {
    this.socket?.write(bytes, this.written);
  }

  end(): void {
    // The end is deferred, because a call from `secure` is still inside the handshake, where OpenSSL sends no
    // close_notify. A tick would be too late for Deno, which by then has destroyed a socket that has ended both ways.
    void Promise.resolve().then(() => this.socket?.end(this.written));
  }

  destroy(): void {
    this.events = undefined;
    this.socket?.destroy();
    this.socket = undefined;
    this.transport.destroy();
  }

  private readonly written = (error?: Error | null): void => {
    if (error) this.fail(error);
    else this.events?.encrypted();
  };

  private adopt(socket: TLSSocket, info: TlsInfo): void {
    this.socket = socket;
    skipReadTicks(socket);
    const { push } = socket;
    socket.push = (chunk, encoding) => {
      if (chunk === null) this.phase = 'ending';
      return push.call(socket, chunk, encoding);
    };
    socket.on('data', (chunk: Buffer<ArrayBuffer>) => this.events?.plainText(plainView(chunk)));
    // The transport never ends, so only close_notify can end the socket.
    socket.on('end', () => this.events?.closeNotify());
    this.events?.secure(info);
  }

  private completeDecrypts(): void {
    const count = this.pendingDecrypts;
    this.pendingDecrypts = 0;
    if (IS_NODE && this.socket && this.phase === 'starting') this.phase = 'steady';
    for (let completed = 0; completed < count; completed++) this.events?.decrypted();
  }

  private fail(error: unknown): void {
    // Plain text that came before a bad record may still be in the socket's buffer.
    while (this.socket?.read());
    const { events } = this;
    this.destroy();
    events?.failed(error);
  }
}

function plainView(chunk: Buffer<ArrayBuffer>): Bytes {
  return new Uint8Array(chunk.buffer, chunk.byteOffset, chunk.length);
}
