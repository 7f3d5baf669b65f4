import { type Backend, currentBackend } from '@anyevent/core';
import { checkNonNegative, checkOptions } from '@anyevent/core/backend';
import { countFrom } from '../arguments.js';
import { disposedError, OriginPool, type PoolLimits } from './origin-pool.js';

/** Reusable connections. Disposing of the pool closes idle ones and fails queued requests. Running requests finish. */
export interface HttpPool extends Disposable {
  /** The most simultaneous connections to one origin. */
  readonly maxPerHost: number;
}

/** The limits of an HttpPool. */
interface PoolOptions {
  /** The most simultaneous connections to one origin. The default is 16. Further requests are queued. */
  maxPerHost?: number | undefined;
  /** How long an idle connection is kept, in ms. The default is 3,000, and 0 keeps none. */
  idleTimeout?: number | undefined;
}

/** @internal */
export class Pool implements HttpPool, PoolLimits {
  readonly maxPerHost: number;
  readonly idleTimeout: number;
  /** Pools by backend and destination. A Handle works only on its own backend, and each simulated machine has one. */
  readonly #origins = new Map<Backend, Map<string, OriginPool>>();
  #disposed = false;

  constructor({ maxPerHost = 16, idleTimeout = 3000 }: PoolOptions) {
    this.maxPerHost = maxPerHost;
    this.idleTimeout = idleTimeout;
  }

  originPool(backend: Backend, destination: string): OriginPool {
    if (this.#disposed) throw disposedError();
    return this.#origins.get(backend)?.get(destination) ?? this.#addOrigin(backend, destination);
  }

  [Symbol.dispose](): void {
    this.#disposed = true;
    for (const origins of this.#origins.values()) for (const originPool of origins.values()) originPool.dispose();
  }

  #addOrigin(backend: Backend, destination: string): OriginPool {
    const origins = this.#origins.get(backend) ?? new Map<string, OriginPool>();
    const originPool = new OriginPool(this, () => {
      origins.delete(destination);
      if (origins.size === 0) this.#origins.delete(backend);
    });
    this.#origins.set(backend, origins.set(destination, originPool));
    return originPool;
  }
}

const CHECKS = { maxPerHost: countFrom(1), idleTimeout: checkNonNegative };

/** Creates a separate pool for the `pool` option. Its idle connections do not keep the process alive. */
export function httpPool(options: PoolOptions = {}): HttpPool {
  checkOptions('options', options, CHECKS);
  return new Pool(options);
}

/** The default pool of each backend. It is garbage-collected with that backend. */
const sharedPools = new WeakMap<Backend, Pool>();

/** @internal Returns the connections to `destination` on the current backend, in `pool` or the default pool. */
export function originPoolIn(pool: HttpPool | undefined, destination: string): OriginPool {
  const backend = currentBackend();
  if (!pool && !sharedPools.has(backend)) sharedPools.set(backend, new Pool({}));
  return ((pool ?? sharedPools.get(backend)) as Pool).originPool(backend, destination);
}
