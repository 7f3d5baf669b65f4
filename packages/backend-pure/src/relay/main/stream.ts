import { surrendered } from '@anyevent/backend-node/internal';
import type { Bytes } from '@anyevent/core/backend';
import { type Address, type Loop, type SocketOptions, Stream } from '@anyevent/core/backend';
import { unpackError } from '../packed-error.js';
import { STREAM_WINDOW, type StreamInfo, weigh } from '../protocol.js';
import type { Relay } from './relay.js';

/** Progress is reported chunk by chunk, and write timeouts go by it. */
const MAX_CHUNK = 64 * 1024;

/** A stream whose real end is in the relay thread. Each direction has a window, so backpressure passes through. */
export class RelayStream extends Stream {
  readonly relay: Relay;
  readonly info: StreamInfo;
  /** The credit for input that the thread has not been given. It starts with none, and so reads nothing unasked. */
  private withheld = STREAM_WINDOW;
  /** The weight of the chunks that have not left the process. */
  private unsent = 0;
  private hasGivenCredit = false;
  private creditRevoked = false;
  /** The stream that has this one's id after `surrender`. */
  private heir: RelayStream | undefined = undefined;

  constructor(loop: Loop, relay: Relay, info: StreamInfo) {
    super(loop);
    this.relay = relay;
    this.info = info;
    relay.endpoints.set(info.id, {
      opened: (details) => Object.assign(info, details),
      data: (bytes) => this.take(bytes),
      end: () => this.receiveEnd(),
      sent: (weight) => this.settle(weight),
      failed: (error) => this.break(unpackError(error)),
      lost: (error) => this.break(error),
      readFailed: (error) => this.failReads(unpackError(error)),
      writeFailed: (error) => {
        this.failWrites(unpackError(error));
        this.settle(this.unsent);
      },
    });
  }

  get kind(): Stream['kind'] {
    return this.info.kind;
  }

  override get localAddress(): Address | undefined {
    return this.info.localAddress;
  }

  override get remoteAddress(): Address | undefined {
    return this.info.remoteAddress;
  }

  override configure(options: SocketOptions): void {
    if (Object.values(options).some((value) => value !== undefined))
      this.relay.send(this.info.id, 'configure', options);
  }

  /** Whether the thread could put TLS on it. */
  get canSurrender(): boolean {
    return this.info.suitsDirectTls === true && !(this.heir || this.closed || this.writeError);
  }

  /**
   * Leaves the unsent output for `heir` to account for, and adds what has arrived to `unread`. This stream keeps its
   * addresses, `configure`, `shutdown` and `close`. Returns false if bytes may be on their way between the threads.
   */
  surrender(heir: RelayStream, unread: Bytes[]): boolean {
    this.heir = heir;
    while (this.unread > 0) unread.push(this.read() as Bytes);
    heir.unsent = this.unsent;
    heir.setSending(this.unsent > 0);
    heir.countTaken();
    this.settle(this.unsent);
    return !this.hasGivenCredit && heir.unsent === 0;
  }

  protected get hasRoom(): boolean {
    return this.unsent < STREAM_WINDOW;
  }

  protected send(bytes: Uint8Array): number {
    if (this.heir) throw surrendered();
    this.setSending(true);
    let taken = 0;
    while (taken < bytes.length && this.hasRoom) {
      const chunk = bytes.length <= MAX_CHUNK ? bytes : bytes.subarray(taken, taken + MAX_CHUNK);
      this.relay.send(this.info.id, 'write', chunk as Bytes);
      this.unsent += weigh(chunk);
      taken += chunk.length;
    }
    return taken;
  }

  protected sendEnd(): void {
    this.relay.send(this.info.id, this.heir ? 'shutdownBelow' : 'shutdown', undefined);
  }

  protected release(linger: number): void {
    if (this.heir) {
      this.heir.close(linger);
      return;
    }
    this.relay.send(this.info.id, 'close', linger);
    this.settle(0);
  }

  /** Credit goes out in large parts, so that a small exchange needs no message for it. */
  protected override resume(): void {
    this.creditRevoked = false;
    if (this.withheld < STREAM_WINDOW / 2 || this.heir) return;
    this.hasGivenCredit = true;
    this.relay.send(this.info.id, 'credit', this.withheld);
    this.withheld = 0;
  }

  /** Stops the thread from reading until the next `resume`. Input that it has already sent still arrives. */
  protected revokeCredit(): void {
    this.creditRevoked = true;
    this.withheld = STREAM_WINDOW;
    this.relay.send(this.info.id, 'suspend', undefined);
  }

  private take(bytes: Bytes): void {
    this.withheld += weigh(bytes);
    if (this.receive(bytes) && !this.creditRevoked) this.resume();
  }

  private break(error: Error): void {
    this.fail(error);
    this.settle(this.unsent);
  }

  /** Chunks of this weight have been sent, or never will be. A closed stream stays until that is true of them all. */
  protected settle(weight: number): void {
    this.unsent = Math.max(0, this.unsent - weight);
    if (this.unsent > 0) this.changed();
    else this.setSending(false);
    if (this.closed && this.isDone) this.relay.endpoints.delete(this.info.id);
  }

  /** Whether the thread has nothing more to say about the output. */
  protected get isDone(): boolean {
    return !this.sending;
  }
}
