import type { Duplex } from 'node:stream';
import type { TLSSocket } from 'node:tls';
import type { Bytes, TlsEvents, TlsHooks, TlsInfo, TlsSession } from '@anyevent/core/backend';
import { realTimers } from '../host/timers.js';
import { skipReadTicks } from '../streams/shortcut.js';
import { type HandshakeRequest, handshake } from './handshake.js';

/** The `tls` capability. */
export const tlsHooks: TlsHooks = { open: (request, events) => new Session(request, events) };

/** A TLSSocket whose network is a Duplex in memory. Neither ever pauses: core does the flow control. */
class Session implements TlsSession {
  /** Undefined once the session has failed or was destroyed. */
  private events: TlsEvents | undefined;
  private readonly wire: Duplex;
  private socket: TLSSocket | undefined = undefined;
  /** The `decrypt` calls that the next immediate will answer. */
  private unanswered = 0;

  constructor(request: HandshakeRequest, events: TlsEvents) {
    this.events = events;
    const failed = (error: unknown): void => this.fail(error);
    this.wire = new (process.getBuiltinModule('node:stream').Duplex)({
      read: () => {},
      write: (chunk: Buffer<ArrayBuffer>, _encoding, done) => {
        this.events?.cipherText(plainView(chunk));
        done();
      },
    }).on('error', failed);
    skipReadTicks(this.wire);
    try {
      handshake(this.wire, request, { secure: (socket) => this.adopt(socket), failed });
    } catch (error) {
      this.fail(error);
    }
  }

  decrypt(bytes: Bytes): void {
    if (!this.events) return;
    this.wire.push(bytes);
    // Streams pass some events on through process.nextTick. All of those have run before an immediate does.
    if (this.unanswered++ === 0) realTimers.soon(() => this.answerDecrypts());
  }

  encrypt(bytes: Bytes): void {
    this.socket?.write(bytes, this.written);
  }

  end(): void {
    // Called from `secure`, this would be inside OpenSSL's handshake, where it sends no close_notify.
    // Deno writes that in a microtask, which has to come before the tick that destroys a socket ended both ways.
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

  private adopt(socket: TLSSocket): void {
    this.socket = socket;
    skipReadTicks(socket);
    socket.on('data', (chunk: Buffer<ArrayBuffer>) => this.events?.plainText(plainView(chunk)));
    // The wire never ends, so only close_notify can end the socket.
    socket.on('end', () => this.events?.closeNotify());
    this.events?.secure(describe(socket));
  }

  private answerDecrypts(): void {
    const count = this.unanswered;
    this.unanswered = 0;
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

function describe(socket: TLSSocket): TlsInfo {
  const der: Buffer | undefined = socket.getPeerCertificate()?.raw;
  return {
    protocol: socket.getProtocol() ?? 'unknown',
    cipher: socket.getCipher().name,
    alpn: socket.alpnProtocol || undefined,
    peerCertificate: der && new Uint8Array(der),
  };
}

function plainView(chunk: Buffer<ArrayBuffer>): Bytes {
  return new Uint8Array(chunk.buffer, chunk.byteOffset, chunk.length);
}
