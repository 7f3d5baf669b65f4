import type { AnyEventError } from '../base/errors.js';
import type { Loop } from '../loop/loop.js';

/**
 * The state of the bytes that a stream accepted: all have left the process, some are still buffered, or an error lost
 * some.
 */
export type Delivery = 'sent' | 'sending' | AnyEventError;

export interface DeliveryListener {
  /** The delivery is no longer 'sending'. The call comes from inside the stream, so it must not run a user's code. */
  settled(loss: AnyEventError | undefined): void;
}

/** Tracks a stream's written bytes. A loss is final, so it can be queried at any later time. */
export class DeliveryTracker {
  delivery: Delivery = 'sent';
  private dropHold: (() => void) | undefined = undefined;

  /** Whether unsent output is keeping the process alive. */
  get holding(): boolean {
    return this.dropHold !== undefined;
  }

  /** Whether this is in its initial state, and can be dropped. */
  get isIdle(): boolean {
    return this.delivery === 'sent' && !this.holding;
  }

  hold(loop: Loop): void {
    this.dropHold ??= loop.hold();
  }

  release(): void {
    this.dropHold?.();
    this.dropHold = undefined;
  }

  /** Records that bytes were accepted, and have not left the process yet. */
  open(): void {
    if (this.delivery === 'sent') this.delivery = 'sending';
  }

  /**
   * Records that the bytes were sent or lost. Returns false if none were outstanding, in which case an error loses
   * nothing.
   */
  settle(loss: AnyEventError | undefined): boolean {
    if (this.delivery !== 'sending') return false;
    this.delivery = loss ?? 'sent';
    return true;
  }
}
