import type { AnyEventError } from '../base/errors.js';
import type { Loop } from '../loop/loop.js';

/** What became of the bytes that a stream took: all have left the process, some are still inside, or why some were lost. */
export type Delivery = 'sent' | 'sending' | AnyEventError;

export interface DeliveryListener {
  /** The delivery is no longer 'sending'. The call comes from inside the stream, so it must not run a user's code. */
  settled(loss: AnyEventError | undefined): void;
}

/** The one record of a stream's written bytes. A loss is final, so it can be asked about at any later time. */
export class SendAccount {
  delivery: Delivery = 'sent';
  private dropHold: (() => void) | undefined = undefined;

  /** Whether it keeps the process alive, for the sake of output that has not left. */
  get holding(): boolean {
    return this.dropHold !== undefined;
  }

  /** Whether it says no more than a new one would. */
  get isBlank(): boolean {
    return this.delivery === 'sent' && !this.holding;
  }

  hold(loop: Loop): void {
    this.dropHold ??= loop.hold();
  }

  letGo(): void {
    this.dropHold?.();
    this.dropHold = undefined;
  }

  /** Bytes were taken, and have not left yet. */
  open(): void {
    if (this.delivery === 'sent') this.delivery = 'sending';
  }

  /** Those bytes have left, or never will. Returns false if none were outstanding: an error then loses nothing. */
  settle(loss: AnyEventError | undefined): boolean {
    if (this.delivery !== 'sending') return false;
    this.delivery = loss ?? 'sent';
    return true;
  }
}
