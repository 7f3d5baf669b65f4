import { createAbortController } from '#host/process';
import type { Cancellable } from '../base/abort.js';
import { CANCELLABLE, checkFunction, checkOptions } from '../base/arguments.js';
import { AnyEventError, withStack } from '../base/errors.js';
import { log } from '../base/log.js';
import { cancelOnAbort } from '../future/abort-on.js';
import { cancelAll, defaultReason } from '../future/cancellation.js';
import { type Future, FutureImpl, settledResult, type Wait } from '../future/future.js';
import { yieldsToReason } from '../future/reasons.js';
import type { Cancellation, Pending, Source } from '../future/source.js';
import { Task, type Work } from './work.js';

/** The argument that the body of `taskGroup` receives. */
export interface TaskGroup {
  /** Aborts when the group fails, is cancelled or has ended. Give it to watchers and handles that belong to the group. */
  readonly signal: AbortSignal;
  /** Starts `work` at once, as a task that the group waits for. If the task fails, so does the group. */
  start<T>(work: Work<T>): Future<T>;
  /** Cancels the tasks that are running now. The body continues, and may start more. */
  cancelTasks(reason?: unknown): void;
}

class Group<T> implements Source {
  readonly result = new FutureImpl<T>(this);
  readonly controls: TaskGroup;
  private readonly controller = createAbortController();
  private readonly body = new Task<T>(true);
  /** The body and the tasks that have not ended. */
  private readonly running = new Set<Pending>();
  /** Set once the group fails, is cancelled or has ended. Nothing starts after that. */
  private stopping: Cancellation | undefined = undefined;
  private failure: { error: unknown } | undefined = undefined;
  /** Whether stopping interrupted some work. The body's value is then not the group's result. */
  private wasInterrupted = false;

  constructor() {
    const { controller } = this;
    this.controls = {
      get signal(): AbortSignal {
        return controller.signal;
      },
      start: (work) => {
        checkFunction('work', work);
        return this.start(new Task(true), work, work.name);
      },
      cancelTasks: (reason = defaultReason()) => {
        cancelAll(
          [...this.running].filter((task) => task !== this.body.result),
          reason,
        );
      },
    };
  }

  run(body: (group: TaskGroup) => ReturnType<Work<T>>): void {
    this.start(this.body, () => body(this.controls), body.name);
  }

  parts(): Iterable<Pending> {
    return this.running;
  }

  describeWork(): string {
    return 'a task group';
  }

  *cancel(reason: unknown): Iterable<Pending> {
    if (this.stopping) return;
    this.stopping = { reason };
    yield* [...this.running];
    this.controller.abort(reason);
  }

  private start<V>(task: Task<V>, work: Work<V>, name: string): FutureImpl<V> {
    if (this.stopping) {
      this.wasInterrupted = true;
      return FutureImpl.aborted(this.stopping.reason);
    }
    const { result } = task;
    this.running.add(result);
    result.observe();
    task.start(work, name);
    if (result.ready) this.ended(task);
    else result.addWaiter({ passive: true, result: this.result, run: () => this.ended(task) });
    return result;
  }

  private ended(task: Pick<Task<unknown>, 'cancellation'> & { result: FutureImpl<unknown> }): void {
    const settled = settledResult(task.result);
    this.running.delete(task.result);
    if (settled.status === 'rejected') {
      if (!yieldsToReason(settled.reason, task.cancellation)) this.fail(settled.reason);
      else if (this.stopping) this.wasInterrupted = true;
    }
    if (this.running.size === 0) this.end();
  }

  private fail(error: unknown): void {
    if (!this.failure) {
      this.failure = { error };
      const reason = new AnyEventError('ECANCELED', 'another task of the group has failed', { cause: error });
      cancelAll(this.cancel(reason), reason);
    } else if (error !== this.failure.error) {
      log.warn(`a task failed in a group that had failed already: ${withStack(error)}`);
    }
  }

  private end(): void {
    const { result, failure, stopping } = this;
    const body = settledResult(this.body.result);
    if (!stopping) {
      this.stopping = { reason: new AnyEventError('ECANCELED', 'the task group has ended') };
      this.controller.abort(this.stopping.reason);
    }
    if (failure) result.reject(failure.error);
    else if (stopping && this.wasInterrupted) result.reject(stopping.reason);
    else if (body.status === 'fulfilled') result.resolve(body.value);
    else result.reject(body.reason);
  }
}

/**
 * Runs `body` at once. The result is ready when the body and all its tasks have ended. The first failure cancels the
 * rest.
 */
export function taskGroup<T>(
  body: (group: TaskGroup) => Generator<Wait, T, unknown> | PromiseLike<T>,
  options?: Cancellable,
): Future<T> {
  checkFunction('body', body);
  checkOptions('options', options, CANCELLABLE);
  if (options?.signal?.aborted) return FutureImpl.aborted(options.signal.reason);
  const group = new Group<T>();
  if (options?.signal) cancelOnAbort(options.signal, group.result);
  group.run(body);
  return group.result;
}
