import {
  AnyEventError,
  type Backend,
  checkInteger,
  checkName,
  checkOptions,
  checkString,
  currentBackend,
  type Future,
  FutureImpl,
  hooksFor,
  wrongType,
} from '../../runtime/index.js';
import { WorkerPool } from './worker-pool.js';

/** A pool of threads that run the functions of one module. Disposing of it cancels every call and ends the threads. */
export interface ThreadPool<M> extends Disposable {
  /** Calls a function in a thread. Throws a TypeError if `args` cannot be cloned. Cancelling ends a running thread. */
  call<K extends keyof M & string>(
    name: K,
    ...args: M[K] extends (...args: infer A) => unknown ? A : never
  ): Future<M[K] extends (...args: never[]) => infer R ? Awaited<R> : never>;
  /** Refuses new calls. Resolves when the accepted calls have ended and the threads have exited. */
  close(): Future<void>;
}

/** Matches a file URL, a `node:` name, or an absolute POSIX or Windows path. */
const ABSOLUTE = /^(file:\/|node:|\/|\\\\|[a-z]:[\\/])/i;

/** A library may keep one pool indefinitely, so each backend or simulated machine gets its own WorkerPool. */
class ThreadPoolImpl {
  readonly #module: string;
  readonly #size: number | undefined;
  readonly #workersByBackend = new WeakMap<Backend, WorkerPool>();
  /** The references are weak, so that finished simulations can be garbage-collected. */
  #allWorkers: WeakRef<WorkerPool>[] = [];
  #closed = false;

  constructor(module: string, size: number | undefined) {
    this.#module = module;
    this.#size = size;
  }

  call(name: string, ...args: unknown[]): Future<unknown> {
    checkString('name', name);
    if (!this.#closed) return this.#currentWorkers().call(name, args);
    return FutureImpl.failed(new AnyEventError('ECANCELED', `cannot call ${name}(): the thread pool is closed`));
  }

  close(): Future<void> {
    this.#closed = true;
    for (const workers of this.#allWorkers) workers.deref()?.finish();
    return this.#workersByBackend.get(currentBackend())?.close() ?? FutureImpl.of(undefined);
  }

  [Symbol.dispose](): void {
    this.#closed = true;
    const reason = new AnyEventError('ECANCELED', 'the thread pool was disposed of');
    for (const workers of this.#allWorkers) workers.deref()?.cancel(reason);
  }

  #currentWorkers(): WorkerPool {
    const backend = currentBackend();
    const known = this.#workersByBackend.get(backend);
    if (known) return known;
    const hooks = hooksFor(backend, 'thread');
    const workers = new WorkerPool(backend.loop, this.#size ?? hooks.parallelism(), () => hooks.open(this.#module));
    this.#workersByBackend.set(backend, workers);
    this.#allWorkers = [...this.#allWorkers.filter((other) => other.deref()), new WeakRef(workers)];
    return workers;
  }
}

function checkModule(module: unknown): asserts module is string {
  const expected = 'a file URL, an absolute path or a node: name';
  if (typeof module !== 'string') throw wrongType('module', expected, module);
  checkName('module', module);
  if (ABSOLUTE.test(module)) return;
  const advice = "use new URL('./file.js', import.meta.url), or import.meta.resolve('package')";
  throw new TypeError(`${wrongType('module', expected, module).message}: ${advice}`);
}

/**
 * Runs the exported functions of `module` in up to `size` threads, which start on demand. `size` defaults to the
 * available parallelism. `module` is a file URL, an absolute path or a `node:` name. Needs the `thread` capability.
 * @typeParam M The type of the module, such as `typeof import('./work.js')`, which types the pool's calls.
 */
// biome-ignore lint/suspicious/noExplicitAny: without the module's type, any arguments will do
export function threadPool<M = Record<string, (...args: any[]) => unknown>>(
  module: URL | string,
  options?: {
    /** The most threads that run at once. The default is the available parallelism. */
    size?: number | undefined;
  },
): ThreadPool<M> {
  const location = (module as Partial<URL> | null | undefined)?.href ?? module;
  checkModule(location);
  checkOptions('options', options, { size: (name, size) => checkInteger(name, size, 1) });
  hooksFor(currentBackend(), 'thread');
  return new ThreadPoolImpl(location, options?.size) as ThreadPool<M>;
}
