import { AnyEventError } from '../base/errors.js';
import { Cell } from '../future/future.js';
import type { Loop } from '../loop/loop.js';
import type { Listeners } from './callbacks.js';

/** How a Handle ended, and who waits to hear of it. */
export class Ending {
  readonly closed = new Cell<void>();
  /** True once nothing more will be written. */
  over = false;
  /** It was closed because the stream had ended, not by a call. */
  byItself = false;
  error: AnyEventError | undefined;
  /** The callback that is still to get `error`. */
  unreported: Listeners['onError'];
  /** The reason of the abort that destroyed it. */
  cause: unknown;
  private loss: AnyEventError | undefined;
  private closeResult: Cell<void> | undefined;
  private cleanUps: (() => void)[] = [];

  get hasResult(): boolean {
    return this.closeResult !== undefined;
  }

  cancellation(): AnyEventError {
    return new AnyEventError('ECANCELED', 'the handle was closed or destroyed', { cause: this.cause });
  }

  /** The Future of `close()`. It is made on demand, as its failure would be logged if nobody looked at it. */
  result(): Cell<void> {
    this.closeResult ??= this.over ? (this.loss ? Cell.failed(this.loss) : Cell.of(undefined)) : new Cell();
    return this.closeResult;
  }

  whenEnded(cleanUp: () => void): void {
    this.cleanUps.push(cleanUp);
  }

  finish(loss: AnyEventError | undefined, loop: Loop): void {
    if (this.over) return;
    this.abandon();
    this.loss = loss;
    if (loss) this.closeResult?.reject(loss, loop);
    else this.closeResult?.resolve(undefined, loop);
    this.closed.resolve(undefined, loop);
  }

  abandon(): void {
    this.over = true;
    for (const cleanUp of this.cleanUps.splice(0)) cleanUp();
  }
}
