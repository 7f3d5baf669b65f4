import type { Loop, Source, Stream } from '../../runtime/index.js';
import { AnyEventError, asFatal, FutureImpl, log, summarize, TimeoutWatcher } from '../../runtime/index.js';
import type { ErrorListener } from './listeners.js';

/** How long a stream that was cut off may take to send its last bytes, before they count as lost. */
export const LAST_BYTES_TIME = 1000;

const THE_END: Source = { describeWork: () => 'the end of a Handle' };

/** How a Handle ended, and the telling of it: to `closed`, to `close()`, to `onError`, or else to the log. */
export class Outcome {
  readonly closed = new FutureImpl<void>(THE_END);
  error: AnyEventError | undefined;
  /** It began to close because the stream had ended. `onError` still hears of writes that are lost then. */
  byItself = false;
  /** The user has called `close()`, after which not even that callback runs. */
  dismissed = false;
  /** The reason of the abort that destroyed it. */
  cause: unknown;
  /** A write came after `pushShutdown`, and was dropped. */
  refusedWrite = false;
  /** Whether a Future has been given `error`. */
  received = false;
  private readonly loop: Loop;
  private readonly handle: object;
  /** The callback that is still to get `error`. */
  private listener: ErrorListener | undefined;
  private over = false;
  private result: FutureImpl<void> | undefined;
  /** Once it has ended: why writes were lost, or the stream that is to tell, or nothing if all were sent. */
  private writes: AnyEventError | Stream | undefined;
  private withdrawals: (() => void)[] = [];

  constructor(loop: Loop, handle: object) {
    this.loop = loop;
    this.handle = handle;
  }

  /** It was closed because the stream had ended, and all was well. */
  get closedItself(): boolean {
    return this.byItself && !this.error;
  }

  /** What Futures fail with once the handle is not open. */
  reason(): AnyEventError {
    return this.error ?? new AnyEventError('ECANCELED', 'the handle was closed or destroyed', { cause: this.cause });
  }

  setError(problem: AnyEventError): void {
    this.error = asFatal(problem);
  }

  /** Has `listener` get the error next turn, or at `reportNow`. An error that nobody gets is logged. */
  report(listener: ErrorListener | undefined, label: string, whileClosing: boolean): void {
    const summary = summarize(this.error);
    if (listener && !this.dismissed) {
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

  /** The user has destroyed it, and wants to hear no more. */
  silence(): void {
    this.listener = undefined;
  }

  /** The Future of `close()`. It is made on demand, as its failure would be logged if nobody looked at it. */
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
    if (this.over) this.settleResult(result);
    return result;
  }

  /** Runs `withdraw`, which takes back an abort listener, when an abort could no longer change anything. */
  untilSettled(withdraw: () => void): void {
    this.withdrawals.push(withdraw);
  }

  /** The handle has ended. `writes` is why some were lost, or else the stream that took the last of them. */
  finish(writes: AnyEventError | Stream | undefined): void {
    if (this.over) return;
    this.over = true;
    this.writes = writes;
    if (this.result) this.settleResult(this.result);
    else this.withdraw();
    this.closed.resolve(undefined, this.loop);
  }

  /** `finish` for a scope that is over: the Futures that exist stay pending. */
  abandon(loss: AnyEventError | undefined): void {
    if (!this.over) this.writes = loss;
    this.over = true;
    this.withdraw();
  }

  private withdraw(): void {
    for (const withdraw of this.withdrawals.splice(0)) withdraw();
  }

  private settleResult(result: FutureImpl<void>): void {
    const { writes } = this;
    const settle = (loss: AnyEventError | undefined): void => {
      this.withdraw();
      if (loss) result.reject(this.error ?? loss, this.loop);
      else result.resolve(undefined, this.loop);
    };
    if (writes instanceof AnyEventError || writes === undefined) settle(writes);
    else if (writes.delivery === 'sending' && !result.ready) this.awaitLastBytes(writes, settle);
    else settle(typeof writes.delivery === 'object' ? writes.delivery : undefined);
  }

  /** Bytes that are still inside the stream have neither left nor been lost, so `close()` cannot answer yet. */
  private awaitLastBytes(stream: Stream, settle: (loss: AnyEventError | undefined) => void): void {
    const settled = (loss: AnyEventError | undefined): void => {
      timer.stop();
      stream.followDelivery(undefined);
      settle(loss);
    };
    const timer = new TimeoutWatcher(this.loop, LAST_BYTES_TIME, () => settled(this.reason())).start();
    // If `close()` is cancelled, nobody waits for the answer any more.
    this.result?.whenSettled(() => timer.stop());
    stream.followDelivery({ settled });
  }
}
