import {
  AnyEventError,
  type Backend,
  type FileCall,
  type FileCalls,
  type FileHooks,
  FutureImpl,
  Hold,
  hooksFor,
  type Reply,
  type Source,
  toAnyEventError,
} from '../../runtime/index.js';

/** The body of a file operation. It yields each call to the backend, and is resumed with that call's outcome. */
export type Steps<T> = Generator<FileCall, T, unknown>;

type Resume<T> = () => IteratorResult<FileCall, T>;

/** Makes one call to the backend. Use it with `yield*`. */
export function* call<Name extends keyof FileCalls>(
  name: Name,
  ...args: Parameters<FileCalls[Name]>
): Steps<ReturnType<FileCalls[Name]>> {
  return (yield { name, args } as FileCall) as ReturnType<FileCalls[Name]>;
}

/** Returns undefined in place of an error that has one of `codes`. */
export function* ignoring<T>(codes: readonly string[] | 'all', steps: Steps<T>): Steps<T | undefined> {
  try {
    return yield* steps;
  } catch (error) {
    if (codes === 'all' || codes.includes((error as AnyEventError).code)) return undefined;
    throw error;
  }
}

/** The steps of a cancellable operation call `throwIfCancelled` wherever it is safe to stop. */
export interface Checkpoint {
  throwIfCancelled(): void;
}

/** The errors that `fileError` has made. `close` fails with the error of an earlier write, which must stay as it is. */
const described = new WeakSet<AnyEventError>();

/** Turns the cause of a failure into the error that the user gets. `action` is a phrase such as "read '/etc/hosts'". */
export function fileError(action: string, thrown: unknown): AnyEventError {
  const failure = toAnyEventError(thrown);
  if (described.has(failure)) return failure;
  const error = new AnyEventError(failure.code, `cannot ${action}: ${failure.message}`, { cause: failure.cause });
  described.add(error);
  return error;
}

/**
 * One file operation, which may take several calls. A call cannot be withdrawn, so unlike an `Operation`, a task
 * settles only when its steps have ended. The steps run no user code, so they do not wait for turns of the loop.
 */
export class FileTask<T> extends Hold implements Source, Reply<unknown>, Checkpoint {
  readonly future = new FutureImpl<T>(this);
  private readonly hooks: FileHooks;
  private readonly action: string;
  private readonly steps: Steps<T>;
  private onDone: (() => void) | undefined;
  private interruption: { reason: unknown } | undefined;
  private advancing = false;
  private resume: Resume<T> | undefined;

  constructor(backend: Backend, action: string, body: (checkpoint: Checkpoint) => Steps<T>) {
    super(backend.loop, 'file', `waiting to ${action}`);
    this.hooks = hooksFor(backend, 'file');
    this.action = action;
    this.steps = body(this);
  }

  /** A cancelled caller keeps waiting for the task, and gets its result. */
  get endures(): boolean {
    return true;
  }

  /** Without the limit, a coroutine that loops over file operations could never be cancelled. */
  get countsTowardsWaitLimit(): boolean {
    return true;
  }

  /** Runs the steps. `onDone` is called after the Future has settled. */
  run(onDone?: () => void): FutureImpl<T> {
    this.onDone = onDone;
    this.resolve(undefined);
    return this.future;
  }

  resolve(value: unknown): void {
    this.advance(() => this.steps.next(value));
  }

  reject(error: unknown): void {
    this.advance(() => this.steps.throw(error));
  }

  throwIfCancelled(): void {
    if (this.interruption) throw this.interruption;
  }

  describeWork(): string {
    return `the attempt to ${this.action}`;
  }

  /** The steps still run to their next checkpoint and clean up, but the Future stays pending. */
  override abandon(): void {
    this.aborted(undefined);
    this.future.disown();
    super.abandon();
  }

  protected override aborted(reason: unknown): void {
    this.interruption ??= { reason };
  }

  /** A backend may reply before its hook returns. This loop keeps the stack flat in that case. */
  private advance(resume: Resume<T>): void {
    if (this.advancing) {
      this.resume = resume;
      return;
    }
    this.advancing = true;
    for (let next: Resume<T> | undefined = resume; next; next = this.resume) {
      this.resume = undefined;
      try {
        const step = next();
        if (step.done) this.finish(() => this.future.resolve(step.value));
        else this.send(step.value);
      } catch (error) {
        this.finish(() => this.fail(error));
      }
    }
    this.advancing = false;
  }

  private send(request: FileCall): void {
    try {
      this.hooks.call(request, this);
    } catch (error) {
      this.reject(error);
    }
  }

  private fail(error: unknown): void {
    if (this.interruption && error === this.interruption) this.future.abort(this.interruption.reason);
    else this.future.reject(fileError(this.action, error));
  }

  private finish(settle: () => void): void {
    this.loop.post({
      run: () => {
        const wanted = this.active;
        this.stop();
        if (wanted) settle();
        this.onDone?.();
      },
    });
  }
}

/** A task that stops at its next checkpoint when it is cancelled. */
export class CancellableFileTask<T> extends FileTask<T> {
  override get endures(): boolean {
    return false;
  }

  cancel(reason: unknown): undefined {
    this.aborted(reason);
  }
}
