import { AnyEventError, type Bytes, type InetAddress, type Loop, Stream } from '@anyevent/core/backend';
import type { Segment, Wire } from '../network/wire.js';

/** The number of bytes that may be in flight or unread in one direction. */
const WINDOW = 256 * 1024;
const SHORT_TEXT = 64;

interface Addresses {
  readonly local: InetAddress;
  readonly remote: InetAddress;
}

/** One end of a simulated TCP connection. */
export class Socket extends Stream {
  endReceived = false;
  private readonly wire: Wire;
  private readonly addresses: Addresses;
  private readonly onDone: () => void;
  /** How many more bytes the peer has room for. */
  private room = WINDOW;
  /** The number of bytes that were read since the last window update to the peer. */
  private freed = 0;
  /** The number of bytes that have arrived and were never read. `unread` also counts those that a Handle has put back. */
  private neverRead = 0;
  private endSent = false;
  private isReset = false;

  /** `onDone` is called when the socket has been closed or reset, and so has nothing more to send. */
  constructor(loop: Loop, wire: Wire, addresses: Addresses, onDone: () => void) {
    super(loop);
    this.wire = wire;
    this.addresses = addresses;
    this.onDone = onDone;
  }

  get kind(): 'socket' {
    return 'socket';
  }

  override get localAddress(): InetAddress {
    return this.addresses.local;
  }

  override get remoteAddress(): InetAddress {
    return this.addresses.remote;
  }

  /** Whether the socket would still notice a reset. */
  get open(): boolean {
    return !this.isReset && !this.closed;
  }

  override read(): Bytes | 'again' | 'eof' {
    const result = super.read();
    if (typeof result === 'string' || this.isReset) return result;
    const remaining = Math.min(this.neverRead, this.unread);
    this.freed += this.neverRead - remaining;
    this.neverRead = remaining;
    if (this.freed >= WINDOW / 4) {
      this.wire.send({ kind: 'window', size: this.freed });
      this.freed = 0;
    }
    return result;
  }

  override close(linger?: number): void {
    if (this.unread > 0) this.reset();
    super.close(linger);
  }

  /** Resets the connection. Afterwards this end sends and receives nothing. */
  reset(): void {
    if (this.isReset) return;
    this.drop();
    this.wire.dropInFlightTail();
    this.wire.send({ kind: 'reset' });
  }

  /** Discards the connection without telling the peer. */
  drop(): void {
    this.isReset = true;
    this.onDone();
  }

  /** Forgets the bytes that were lost under way. A writer would otherwise wait for room for ever. */
  reopenWindow(): void {
    this.arrive({ kind: 'window', size: WINDOW - this.room });
  }

  /** Handles a segment from the peer. */
  arrive(segment: Segment): void {
    if (this.isReset) return;
    if (segment.kind === 'data') {
      this.freed -= segment.exempt ?? 0;
      this.neverRead += segment.bytes.length;
      if (this.closed) this.reset();
      else this.receive(segment.bytes);
    } else if (segment.kind === 'window') {
      this.room += segment.size;
      this.changed();
    } else if (segment.kind === 'end') {
      this.endReceived = true;
      this.receiveEnd();
    } else if (segment.kind === 'reset') {
      this.drop();
      this.fail(new AnyEventError(this.endReceived ? 'EPIPE' : 'ECONNRESET', 'the peer reset the connection'));
    }
  }

  protected get hasRoom(): boolean {
    return this.room > 0;
  }

  protected send(bytes: Uint8Array): number {
    const taken = bytes.length > this.room ? bytes.subarray(0, this.room) : bytes;
    this.room -= this.isReset ? taken.length : this.wire.sendData(taken);
    return taken.length;
  }

  /** Sends a short ASCII text without an encoder, if the window has room for all of it. */
  protected override sendText(text: string): boolean {
    if (text.length > Math.min(SHORT_TEXT, this.room)) return false;
    const bytes = new Uint8Array(text.length);
    for (let at = 0; at < text.length; at++) {
      const code = text.charCodeAt(at);
      if (code >= 0x80) return false;
      bytes[at] = code;
    }
    this.send(bytes);
    return true;
  }

  protected sendEnd(): void {
    if (!this.endSent && !this.isReset) this.wire.send({ kind: 'end' });
    this.endSent = true;
  }

  /** As with a real kernel, the bytes of a closed socket are still delivered if its process then crashes. */
  protected release(): void {
    this.sendEnd();
    this.onDone();
  }
}
