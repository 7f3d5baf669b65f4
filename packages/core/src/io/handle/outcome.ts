import type { Loop, Source, Stream } from '../../runtime/index.js';
import { AnyEventError, FutureImpl, log, summarize, TimeoutWatcher } from '../../runtime/index.js';
import type { ErrorListener } from './listeners.js';

/** How long an aborted stream may take to send its last bytes before they count as lost, in ms. */
export const LAST_BYTES_TIME = 1000;

const CLOSED_SOURCE: Source = { describeWork: () => 'the end of a Handle' };

/** Records how a Handle ended, and reports it to `closed`, `close()`, `onError`, or else the log. */
export class HandleOutcome {
  readonly closed = new FutureImpl<void>(CLOSED_SOURCE);
  error: AnyEventError | undefined;
  /** Whether the Handle closed itself because the stream ended. `onError` is still told of lost writes then. */
  autoClosed = false;
  /** Whether the user has called `close()`, after which not even `onError` runs. */
  closedByUser = false;
  /** The reason of the abort that destroyed the Handle. */
  cause: unknown;
  /** Whether a write was dropped because it followed `pushShutdown`. */
  refusedWrite = false;
  /** Whether a Future has received `error`. */
  received = false;
  private readonly loop: Loop;
  private readonly handle: object;
  /** The callback that has yet to receive `error`. */
  private listener: ErrorListener | undefined;
  private finished = false;
  private result: FutureImpl<void> | undefined;
  /** Set at the end: why writes were lost, or the stream to ask about them, or undefined if all were sent. */
  private writes: AnyEventError | Stream | undefined;
  private abortCleanups: (() => void)[] = [];

  constructor(loop: Loop, handle: object) {
    this.loop = loop;
    this.handle = handle;
  }

  /** Returns the error with which Futures fail once the Handle is no longer open. */
  reason(): AnyEventError {
    return this.error ?? new AnyEventError('ECANCELED', 'the handle was closed or destroyed', { cause: this.cause });
  }

  /** Passes the error to `listener` next turn, or at `reportNow`. An error that nobody receives is logged. */
  report(listener: ErrorListener | undefined, label: string, whileClosing: boolean): void {
    const summary = summarize(this.error);
    if (listener && !this.closedByUser) {
      this.listener = listener;
      this.loop.post({ run: () => this.reportNow() });
    } else if (whileClosing) {
      if (!this.result) log.warn(`a Handle on ${label} lost its last writes while closing: ${summary}`);
    } else if (!this.received) {
      log.warn(`a Handle on ${label} failed, and has no onError: ${summary}`);
    }
  }

  reportNow(): void {
    const { listener } = this;
    this.listener = undefined;
    listener?.call(this.loop, this.error as AnyEventError, this.handle);
  }

  /** Drops the pending call of the error callback, because the user has destroyed the Handle. */
  cancelReport(): void {
    this.listener = undefined;
  }

  /** Returns the Future of `close()`. It is created on demand, because an unobserved failure would be logged. */
  whenClosed(onCancel: (reason: unknown) => void): FutureImpl<void> {
    if (this.result) return this.result;
    const result: FutureImpl<void> = new FutureImpl({
      cancel(reason): undefined {
        result.abort(reason);
        onCancel(reason);
      },
      describeWork: () => 'the last writes of a Handle',
    });
    this.result = result;
    if (this.finished) this.settleResult(result);
    return result;
  }

  /** Registers a function that removes an abort listener. It runs once an abort can no longer have an effect. */
  untilSettled(unsubscribe: () => void): void {
    this.abortCleanups.push(unsubscribe);
  }

  /** Records the end of the Handle. `writes` is why some writes were lost, or the stream that took the last one. */
  finish(writes: AnyEventError | Stream | undefined): void {
    if (this.finished) return;
    this.finished = true;
    this.writes = writes;
    if (this.result) this.settleResult(this.result);
    else this.unsubscribe();
    this.closed.resolve(undefined, this.loop);
  }

  /** Replaces `finish` when a `withBackend` scope has ended. Existing Futures stay pending. */
  abandon(loss: AnyEventError | undefined): void {
    if (!this.finished) this.writes = loss;
    this.finished = true;
    this.unsubscribe();
  }

  private unsubscribe(): void {
    for (const unsubscribe of this.abortCleanups.splice(0)) unsubscribe();
  }

  private settleResult(result: FutureImpl<void>): void {
    const { writes } = this;
    const settle = (loss: AnyEventError | undefined): void => {
      this.unsubscribe();
      if (loss) result.reject(this.error ?? loss, this.loop);
      else result.resolve(undefined, this.loop);
    };
    if (writes instanceof AnyEventError || writes === undefined) settle(writes);
    else if (writes.delivery === 'sending' && !result.ready) this.awaitLastBytes(writes, settle);
    else settle(typeof writes.delivery === 'object' ? writes.delivery : undefined);
  }

  /** Delays the result of `close()` until the bytes inside the stream have been sent or lost. */
  private awaitLastBytes(stream: Stream, settle: (loss: AnyEventError | undefined) => void): void {
    const settled = (loss: AnyEventError | undefined): void => {
      timer.stop();
      stream.followDelivery(undefined);
      settle(loss);
    };
    const timer = new TimeoutWatcher(this.loop, LAST_BYTES_TIME, () => settled(this.reason())).start();
    // If `close()` is cancelled, the timer is no longer needed.
    this.result?.whenSettled(() => timer.stop());
    stream.followDelivery({ settled });
  }
}
