// A TLS session with real record framing and no cryptography, so that core's TLS layer can run in virtual time.
import * as ae from '@anyevent/core';
import type { TlsEvents, TlsHooks, TlsSession } from '@anyevent/core/backend';
import type { Rng } from '../harness/rng.js';

const [ALERT, HANDSHAKE, DATA] = [21, 22, 23];
const HEADER = 5;
const MAX_RECORD = 16_384;

class MockSession implements TlsSession {
  private readonly role: 'connect' | 'accept';
  private readonly events: TlsEvents;
  /** The delay of each reply, which imitates a session in another thread. Undefined means a synchronous reply. */
  private readonly delay: number | undefined;
  private readonly pending = new Set<ae.Timer>();
  private unparsed = Buffer.alloc(0);
  private flights = 0;
  private peerClosed = false;

  constructor(role: 'connect' | 'accept', events: TlsEvents, delay: number | undefined) {
    this.role = role;
    this.events = events;
    this.delay = delay;
    if (role === 'connect') this.later(() => this.emit(HANDSHAKE, Buffer.alloc(40)));
  }

  decrypt(bytes: ae.Bytes): void {
    this.later(() => {
      this.unparsed = Buffer.concat([this.unparsed, bytes]);
      // Like a real library, it swallows whatever it is given after close_notify.
      while (!this.peerClosed && this.unparsed.length >= HEADER) {
        const { unparsed } = this;
        const end = HEADER + unparsed.readUInt16BE(3);
        if (unparsed.length < end) break;
        this.unparsed = unparsed.subarray(end);
        this.take(unparsed[0], new Uint8Array(unparsed.subarray(HEADER, end)));
      }
      this.events.decrypted();
    });
  }

  encrypt(bytes: ae.Bytes): void {
    this.later(() => {
      for (let at = 0; at < bytes.length; at += MAX_RECORD) this.emit(DATA, bytes.subarray(at, at + MAX_RECORD));
      this.events.encrypted();
    });
  }

  end(): void {
    this.later(() => {
      this.emit(ALERT, Buffer.alloc(2));
      // Another thread's confirmation can come after the peer's answer.
      this.later(() => this.events.encrypted(), 80);
    });
  }

  destroy(): void {
    for (const timer of this.pending) timer.stop();
  }

  /** The handshake has three flights, of which the client sends the first and the last. */
  private take(type: number | undefined, body: ae.Bytes): void {
    if (type === DATA) {
      this.events.plainText(body);
    } else if (type === ALERT) {
      this.peerClosed = true;
      this.events.closeNotify();
    } else {
      if (this.flights++ === 0) this.emit(HANDSHAKE, Buffer.alloc(40));
      if (this.role === 'connect' || this.flights === 2) this.events.secure({ protocol: 'mock', cipher: 'none' });
    }
  }

  private emit(type: number, body: Uint8Array): void {
    this.events.cipherText(Buffer.concat([Uint8Array.of(type, 3, 3, body.length >> 8, body.length), body]));
  }

  private later(work: () => void, times = 1): void {
    const run = (timer: ae.Timer): void => {
      this.pending.delete(timer);
      work();
    };
    if (this.delay === undefined) work();
    else this.pending.add(ae.timer(this.delay * times, run));
  }
}

/** Whether `bytes` are a record of TLS's own, with nothing of the user's in it. */
export function isControlRecord([type, major, minor]: Uint8Array): boolean {
  return (type === ALERT || type === HANDSHAKE) && major === 3 && minor === 3;
}

export function mockTls(rng: Rng): TlsHooks {
  return { open: ({ role }, events) => new MockSession(role, events, rng.pick([undefined, 0, 0.25])) };
}
