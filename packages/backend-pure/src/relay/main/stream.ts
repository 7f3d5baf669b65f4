import { socketDetachedError } from '@anyevent/backend-node/internal';
import { type Address, type Bytes, type Loop, type SocketOptions, Stream } from '@anyevent/core/backend';
import { unpackError } from '../packed-error.js';
import { STREAM_WINDOW, type StreamInfo, windowCost } from '../protocol.js';
import type { Relay } from './relay.js';

/** Progress is reported chunk by chunk, and write timeouts depend on that progress. */
const MAX_CHUNK = 64 * 1024;

/** A stream whose real end is in the relay thread. Each direction has a window, so backpressure passes through. */
export class RelayStream extends Stream {
  readonly relay: Relay;
  readonly info: StreamInfo;
  /** The input credit not yet sent to the thread. The thread starts with none, so it reads only on request. */
  private unsentCredit = STREAM_WINDOW;
  /** The total `windowCost` of the chunks that have not left the process. */
  private unsent = 0;
  private hasGivenCredit = false;
  private creditRevoked = false;
  /** The stream that uses this stream's id after `detachSocket`. */
  private newOwner: RelayStream | undefined = undefined;

  constructor(loop: Loop, relay: Relay, info: StreamInfo) {
    super(loop);
    this.relay = relay;
    this.info = info;
    relay.endpoints.set(info.id, {
      opened: (details) => Object.assign(info, details),
      data: (bytes) => this.onData(bytes),
      end: () => this.receiveEnd(),
      sent: (weight) => this.settle(weight),
      failed: (error) => this.abort(unpackError(error)),
      lost: (error) => this.abort(error),
      readFailed: (error) => this.failReads(unpackError(error)),
      writeFailed: (error) => {
        this.failWrites(error && unpackError(error));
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

  /** Whether the thread can run direct TLS on this stream. */
  get canDetachSocket(): boolean {
    return this.info.suitsDirectTls === true && !(this.newOwner || this.closed || this.writeError);
  }

  /**
   * Makes `newOwner` responsible for the unsent output, and appends the buffered input to `unread`. This stream keeps
   * its addresses, `configure`, `shutdown` and `close`. Returns false if bytes may be in transit between the threads.
   */
  detachSocket(newOwner: RelayStream, unread: Bytes[]): boolean {
    this.newOwner = newOwner;
    while (this.unread > 0) unread.push(this.read() as Bytes);
    newOwner.unsent = this.unsent;
    newOwner.setSending(this.unsent > 0);
    newOwner.countTaken();
    this.settle(this.unsent);
    return !this.hasGivenCredit && newOwner.unsent === 0;
  }

  protected get hasRoom(): boolean {
    return this.unsent < STREAM_WINDOW;
  }

  protected send(bytes: Uint8Array): number {
    if (this.newOwner) throw socketDetachedError();
    this.setSending(true);
    let taken = 0;
    while (taken < bytes.length && this.hasRoom) {
      const chunk = bytes.length <= MAX_CHUNK ? bytes : bytes.subarray(taken, taken + MAX_CHUNK);
      this.relay.send(this.info.id, 'write', chunk as Bytes);
      this.unsent += windowCost(chunk);
      taken += chunk.length;
    }
    return taken;
  }

  protected sendEnd(): void {
    this.relay.send(this.info.id, this.newOwner ? 'shutdownBelow' : 'shutdown', undefined);
  }

  protected release(linger: number): void {
    if (this.newOwner) {
      this.newOwner.close(linger);
      return;
    }
    this.relay.send(this.info.id, 'close', linger);
    this.settle(0);
  }

  /** Credit is sent in large batches, so that a small exchange needs no credit message. */
  protected override resume(): void {
    this.creditRevoked = false;
    if (this.unsentCredit < STREAM_WINDOW / 2 || this.newOwner) return;
    this.hasGivenCredit = true;
    this.relay.send(this.info.id, 'credit', this.unsentCredit);
    this.unsentCredit = 0;
  }

  /** Stops the thread from reading until the next `resume`. Input that it has already sent still arrives. */
  protected revokeCredit(): void {
    this.creditRevoked = true;
    this.unsentCredit = STREAM_WINDOW;
    this.relay.send(this.info.id, 'suspend', undefined);
  }

  private onData(bytes: Bytes): void {
    this.unsentCredit += windowCost(bytes);
    if (this.receive(bytes) && !this.creditRevoked) this.resume();
  }

  private abort(error: Error): void {
    this.fail(error);
    this.settle(this.unsent);
  }

  /** Records that chunks of this cost were sent or dropped. A closed stream keeps its endpoint until none remain. */
  protected settle(weight: number): void {
    this.unsent = Math.max(0, this.unsent - weight);
    if (this.unsent > 0) this.changed();
    else this.setSending(false);
    if (this.closed && !this.sending) this.relay.endpoints.delete(this.info.id);
  }
}
