import { AnyEventError, type Backend, Fifo, type FileDescriptor, FutureImpl, type Loop } from '../../runtime/index.js';
import { call, FileTask, fileError, ignoring, type Steps } from './task.js';

type Body<T> = (file: FileDescriptor) => Steps<T>;

interface FailedWrite {
  future: FutureImpl<void>;
  error: AnyEventError;
}

function isUnobserved(write: FailedWrite): boolean {
  return write.future.hasUnobservedFailure;
}

/** An open file and its queue of operations, which run one at a time. A FileHandle and its stream share it. */
export class OpenFile {
  readonly path: string;
  /** The error with which the file's stream has lost bytes. */
  streamError: unknown = undefined;
  private readonly backend: Backend;
  private readonly descriptor: FileDescriptor;
  private readonly waiting = new Fifo<FileTask<unknown>>();
  private busy = false;
  /** The failed writes that were still unobserved when the last of them failed, oldest first. */
  private readonly failedWrites: FailedWrite[] = [];
  private closing: FutureImpl<void> | undefined;

  constructor(backend: Backend, descriptor: FileDescriptor, path: string) {
    this.backend = backend;
    this.descriptor = descriptor;
    this.path = path;
  }

  get loop(): Loop {
    return this.backend.loop;
  }

  get closed(): boolean {
    return this.closing !== undefined;
  }

  /** Runs `body` after all earlier operations. */
  enqueue<T>(verb: string, body: Body<T>): FutureImpl<T> {
    if (this.closed) return FutureImpl.failed(this.refusal(verb, 'EBADF', 'the file is closed'));
    const task = new FileTask(this.backend, this.describe(verb), () => body(this.descriptor)).start();
    this.waiting.push(task);
    if (!this.busy) this.runNext();
    return task.future;
  }

  /** Like `enqueue`, but if the operation fails and its failure is not observed, `sync` and `close` fail too. */
  enqueueWrite(verb: string, body: Body<void>): FutureImpl<void> {
    const action = this.describe(verb);
    let error: AnyEventError | undefined;
    const future = this.enqueue(verb, function* (file) {
      try {
        yield* body(file);
      } catch (thrown) {
        error = fileError(action, thrown);
        throw error;
      }
    });
    if (!future.ready) future.whenSettled(() => error && this.rememberIfUnobserved({ future, error }));
    return future;
  }

  /** Syncs the file. `fsync` succeeds after a failed write, although the disk lacks what the caller wrote. */
  sync(): FutureImpl<void> {
    return this.enqueueWrite('sync', (file) => this.syncAndReport(file));
  }

  /** Closes the file after all earlier operations. Every call returns the same Future. */
  close(): FutureImpl<void> {
    this.closing ??= this.enqueue('close', (file) => this.closeAndReport(file));
    return this.closing;
  }

  /** The error for an operation that the state of the file does not allow. */
  refusal(verb: string, code: string, reason: string): AnyEventError {
    return fileError(this.describe(verb), new AnyEventError(code, reason));
  }

  private *syncAndReport(file: FileDescriptor): Steps<void> {
    yield* call('fsync', file);
    const error = this.failedWrites.find(isUnobserved)?.error ?? this.streamError;
    if (error) throw error;
  }

  private *closeAndReport(file: FileDescriptor): Steps<void> {
    if (!this.failedWrites.some(isUnobserved)) return yield* call('close', file);
    yield* ignoring('all', call('close', file));
    const [first, ...others] = this.failedWrites.splice(0).filter(isUnobserved);
    // The first error is reported for all of them, so the others need no warning.
    for (const write of others) write.future.observe();
    first?.future.recv();
  }

  private rememberIfUnobserved(write: FailedWrite): void {
    if (!isUnobserved(write)) return;
    while (this.failedWrites.at(-1)?.future.hasUnobservedFailure === false) this.failedWrites.pop();
    this.failedWrites.push(write);
  }

  private describe(verb: string): string {
    return `${verb} '${this.path}'`;
  }

  private readonly runNext = (): void => {
    this.busy = this.waiting.length > 0;
    if (this.busy) this.waiting.shift().run(this.runNext);
  };
}
