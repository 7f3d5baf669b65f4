import { AnyEventError, toAnyEventError } from '../base/errors.js';
import type { Cancel, Reply } from '../contract/reply.js';
import { Hold } from '../loop/hold.js';
import type { Loop } from '../loop/loop.js';
import { TimeoutWatcher } from '../watchers/timeout.js';
import { FutureImpl, unpack } from './future.js';
import type { Source } from './source.js';

export interface OperationSpec<T> {
  kind: string;
  /** The text that follows "while" in a message, such as 'connecting to …'. */
  description: string;
  signal?: AbortSignal | undefined;
  /** The time limit. 0 is no limit. */
  timeout?: number | undefined;
  /** Makes the timeout's error, if there is more to say than the description. */
  expired?: () => AnyEventError;
  /** Frees a result that arrives after a cancellation. */
  discard?: (value: T) => void;
  /**
   * Set if the operation only combines other operations and watchers. Those then decide whether the loop can be stuck.
   */
  composite?: boolean;
}

/** A pending one-shot operation. It keeps the process alive, moves its result onto the loop, and can be cancelled. */
export class Operation<T> extends Hold implements Reply<T>, Source {
  readonly future = new FutureImpl<T>(this);
  private readonly spec: OperationSpec<T>;
  private cancelWork: Cancel;
  private concluded = false;
  private timer: TimeoutWatcher | undefined;

  /** Runs `work`, unless the signal is aborted already. What `work` throws fails the Future. */
  constructor(loop: Loop, spec: OperationSpec<T>, work: (reply: Reply<T>) => Cancel) {
    super(loop, spec.kind, spec.description);
    this.spec = spec;
    if (!this.stopOn(spec.signal).start().active) return;
    if (spec.timeout) this.timer = new TimeoutWatcher(loop, spec.timeout, () => this.timeOut()).start();
    try {
      this.cancelWork = work(this);
    } catch (error) {
      this.reject(error);
    }
  }

  override get external(): boolean {
    return !this.spec.composite;
  }

  resolve(value: T): void {
    this.conclude();
    this.loop.post({
      run: () => (this.finish() ? this.future.resolve(value) : this.spec.discard?.(value)),
    });
  }

  reject(error: unknown): void {
    this.conclude();
    this.loop.post({ run: () => this.finish() && this.future.reject(toAnyEventError(error)) });
  }

  cancel(reason: unknown): undefined {
    this.aborted(reason);
  }

  describeWork(): string {
    return `the end of ${this.spec.description}`;
  }

  /** Passes the result to core's own callbacks, in the operation's async context. The operation must have no signal. */
  whenDone(onValue: (value: T) => void, onError: (error: unknown) => void): void {
    this.future.addWaiter({ run: () => this.call((future) => unpack(future, onValue, onError), this.future) });
  }

  /** Cancels the work. The Future stays pending. */
  protected override detach(): void {
    super.detach();
    this.timer?.stop();
    if (!this.concluded) this.cancelWork?.();
  }

  protected override aborted(reason: unknown): void {
    this.stop();
    this.future.abort(reason, this.loop);
  }

  /** Returns false if the operation was stopped first. */
  private finish(): boolean {
    if (!this.active) return false;
    this.stop();
    return true;
  }

  /** The work is over, so there is nothing left to cancel or to time. */
  private conclude(): void {
    this.concluded = true;
    this.timer?.stop();
  }

  private timeOut(): void {
    const { expired, timeout, description } = this.spec;
    const error = expired?.() ?? new AnyEventError('ETIMEDOUT', `${timeout} ms passed while ${description}`);
    this.stop();
    this.future.reject(error);
  }
}
