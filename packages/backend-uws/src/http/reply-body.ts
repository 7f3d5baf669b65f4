import type { HttpResponse } from 'uWebSockets.js';
import { realTimers } from '@anyevent/backend-node/internal';
import { AnyEventError, type Loop, Stream } from '@anyevent/core/backend';
import type { Wire } from './wire.js';

/** The most that is given to uWS at a time, which bounds what has to be kept for a client that stalls. */
export const BLOCK_SIZE = 64 * 1024;
/** The ms between tries to write while the socket is paused: at first, and at most. */
const FIRST_POLL = 1;
const LAST_POLL = 100;

/** The body of a reply: how it waits for its client, whatever its framing. */
export abstract class ReplyBody extends Stream {
  readonly kind = 'pipe';
  protected readonly wire: Wire;
  /** Whether no reply will follow this one. A server that stops can make it so at any time. */
  protected readonly isLast: () => boolean;
  protected isWhole = false;
  private isPolling = false;
  private pollDelay = FIRST_POLL;

  constructor(loop: Loop, wire: Wire, isLast: () => boolean) {
    super(loop);
    this.wire = wire;
    this.isLast = isLast;
    wire.onHold = () => this.pollWhileHeld();
    this.pollWhileHeld();
    wire.response?.onWritable(() => {
      this.progressed();
      this.tryAgain();
      return true;
    });
  }

  /** The client has gone. */
  lose(): void {
    this.fail(new AnyEventError('EPIPE', 'the client has gone'));
  }

  protected get hasRoom(): boolean {
    return !this.wire.isBlocked;
  }

  /** Goes on with what had to wait. */
  protected abstract retry(): void;

  /** What was taken goes out before the cut. */
  protected release(): void {
    if (this.isWhole || this.wire.isBlocked) return;
    this.wire.closeSoon(new AnyEventError('ECANCELED', 'the body of a reply has failed'));
  }

  protected block(): void {
    this.wire.isBlocked = true;
  }

  protected progressed(): void {
    this.pollDelay = FIRST_POLL;
    this.wire.progressed();
  }

  /** Lets uWS finish the reply, and go on to the next request. */
  protected finishBy(action: (response: HttpResponse) => void): void {
    this.wire.letFlow();
    this.wire.write(action);
    this.wire.release();
  }

  private tryAgain(): void {
    // While it has an `onWritable`, uWS sends what it has buffered only along with a write.
    this.wire.write(() => {});
    if (!this.wire.response || !this.wire.isBlocked) return;
    this.wire.isBlocked = false;
    this.retry();
    if (this.closed) this.release();
    else this.changed();
  }

  /** A paused socket never turns writable. Ending the pause for that would let in an upload that nobody reads. */
  private pollWhileHeld(): void {
    if (!this.wire.isHeld || !this.wire.response || this.isPolling) return;
    this.isPolling = true;
    realTimers.after(this.pollDelay, () => {
      this.isPolling = false;
      this.tryAgain();
      this.pollWhileHeld();
    });
    this.pollDelay = Math.min(2 * this.pollDelay, LAST_POLL);
  }
}
