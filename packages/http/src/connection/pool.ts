import { type Backend, currentBackend } from '@anyevent/core';
import { checkNonNegative, checkOptions } from '@anyevent/core/backend';
import { countFrom } from '../arguments.js';
import { disposedError, Host, type Limits } from './host.js';

/** Connections kept for reuse. Disposing it closes the idle ones and fails waiting requests; running ones finish. */
export interface HttpPool extends Disposable {
  readonly maxPerHost: number;
}

interface PoolOptions {
  /** Connections to one origin at a time; default 16. Further requests wait their turn. */
  maxPerHost?: number | undefined;
  /** How long an unused connection is kept; default 3,000, and 0 keeps none. */
  idleTimeout?: number | undefined;
}

/** @internal */
export class Pool implements HttpPool, Limits {
  readonly maxPerHost: number;
  readonly idleTimeout: number;
  /** By backend and then destination, because a Handle works only on its own backend. Each simulated machine has its own. */
  readonly #hosts = new Map<Backend, Map<string, Host>>();
  #disposed = false;

  constructor({ maxPerHost = 16, idleTimeout = 3000 }: PoolOptions) {
    this.maxPerHost = maxPerHost;
    this.idleTimeout = idleTimeout;
  }

  host(backend: Backend, destination: string): Host {
    if (this.#disposed) throw disposedError();
    return this.#hosts.get(backend)?.get(destination) ?? this.#addHost(backend, destination);
  }

  [Symbol.dispose](): void {
    this.#disposed = true;
    for (const hosts of this.#hosts.values()) for (const host of hosts.values()) host.dispose();
  }

  #addHost(backend: Backend, destination: string): Host {
    const hosts = this.#hosts.get(backend) ?? new Map<string, Host>();
    const host = new Host(this, () => {
      hosts.delete(destination);
      if (hosts.size === 0) this.#hosts.delete(backend);
    });
    this.#hosts.set(backend, hosts.set(destination, host));
    return host;
  }
}

const CHECKS = { maxPerHost: countFrom(1), idleTimeout: checkNonNegative };

/** A pool of its own, for the `pool` option. Its idle connections keep no process alive. */
export function httpPool(options: PoolOptions = {}): HttpPool {
  checkOptions('options', options, CHECKS);
  return new Pool(options);
}

/** The default pool of each backend. It is garbage-collected with that backend. */
const sharedPools = new WeakMap<Backend, Pool>();

/** @internal The connections to `destination` on the current backend, in `pool` or else in the shared one. */
export function hostIn(pool: HttpPool | undefined, destination: string): Host {
  const backend = currentBackend();
  if (!pool && !sharedPools.has(backend)) sharedPools.set(backend, new Pool({}));
  return ((pool ?? sharedPools.get(backend)) as Pool).host(backend, destination);
}
