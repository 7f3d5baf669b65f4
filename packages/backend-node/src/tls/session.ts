import type { Duplex } from 'node:stream';
import type { TLSSocket } from 'node:tls';
import type { Bytes, TlsEvents, TlsHooks, TlsInfo, TlsSession } from '@anyevent/core/backend';
import { HONOURS } from '../honours.js';
import { realTimers } from '../host/timers.js';
import { skipReadTicks } from '../streams/shortcut.js';
import { acceptTls } from './accept.js';
import { connectTls } from './connect.js';
import { type HandshakeEvents, IS_NODE } from './handshake.js';
import { createWire } from './wire.js';

type Request = Parameters<TlsHooks['open']>[0];

/** The `tls` capability. */
export const tlsHooks: TlsHooks = { open: (request, events) => new Session(request, events) };
tlsHooks.open.honours = HONOURS.tlsOpen;

/** A TLSSocket whose network is a Duplex in memory. Neither ever pauses: core does the flow control. */
class Session implements TlsSession {
  /** Undefined once the session has failed or was destroyed. */
  private events: TlsEvents | undefined;
  private readonly wire: Duplex;
  private socket: TLSSocket | undefined = undefined;
  /** The `decrypt` calls that the next immediate will answer. */
  private unanswered = 0;
  /** From the time that the socket flows until close_notify, Node reports all that bytes cause as it takes them. */
  private phase: 'starting' | 'steady' | 'ending' = 'starting';

  constructor({ role, options, peerName }: Request, events: TlsEvents) {
    this.events = events;
    const failed = (error: unknown): void => this.fail(error);
    this.wire = createWire((bytes) => this.events?.cipherText(plainView(bytes))).on('error', failed);
    const outcome: HandshakeEvents = { secure: (socket, info) => this.adopt(socket, info), failed };
    try {
      if (role === 'accept') acceptTls(this.wire, options, outcome);
      else connectTls(this.wire, options, peerName, outcome);
    } catch (error) {
      this.fail(error);
    }
  }

  decrypt(bytes: Bytes): void {
    if (!this.events) return;
    this.wire.push(bytes);
    if (this.phase === 'steady' && this.unanswered === 0) this.events?.decrypted();
    // Some of the events that these bytes cause come a tick later, so the answer waits until all ticks have run.
    else if (this.unanswered++ === 0) realTimers.soon(() => this.answerDecrypts());
  }

  encrypt(bytes: Bytes): void {
    this.socket?.write(bytes, this.written);
  }

  end(): void {
    // Deferred, because a call from `secure` is still inside the handshake, where OpenSSL sends no close_notify.
    // A tick would be too late for Deno, which by then has destroyed a socket that has ended both ways.
    void Promise.resolve().then(() => this.socket?.end(this.written));
  }

  destroy(): void {
    this.events = undefined;
    this.socket?.destroy();
    this.socket = undefined;
    this.wire.destroy();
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
    // The wire never ends, so only close_notify can end the socket.
    socket.on('end', () => this.events?.closeNotify());
    this.events?.secure(info);
  }

  private answerDecrypts(): void {
    const count = this.unanswered;
    this.unanswered = 0;
    if (IS_NODE && this.socket && this.phase === 'starting') this.phase = 'steady';
    for (let answered = 0; answered < count; answered++) this.events?.decrypted();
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
