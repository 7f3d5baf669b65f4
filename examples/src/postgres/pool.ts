import {
  AnyEventError,
  allSettled,
  type Future,
  now,
  retry,
  type Semaphore,
  semaphore,
  withTimeout,
} from '@anyevent/core';
import { type Connection, type ConnectionOptions, connect, type Job } from './connection.js';
import { encodeQuery, type Parameter, type Result } from './query.js';
import type { Steps } from './wire.js';

export interface PoolOptions extends ConnectionOptions {
  /** The most connections to open. The default is 10. Further jobs wait in order. */
  size?: number | undefined;
  /** The number of connection attempts, with growing delays. The default is 8, which spans about 10 s. */
  attempts?: number | undefined;
}

/** A connection idle for longer than this is pinged first, because a blocking script would not have seen it close. */
const PING_AFTER_IDLE = 500;
const PING_TIMEOUT = 2000;

/** Network and restart errors. The SQLSTATEs mean shutting down, crashed, starting up, and too many clients. */
const TRANSIENT_ERRORS = new Set([
  ...['ECONNREFUSED', 'ECONNRESET', 'EPIPE', 'ETIMEDOUT', 'EHOSTUNREACH', 'ENETUNREACH', 'EAI_AGAIN'],
  ...['57P01', '57P02', '57P03', '53300'],
]);

/**
 * Opens connections as they are needed, and replaces those that are lost. It never sends a query twice: one that loses
 * its connection may have taken effect, and only the caller knows whether repeating it is safe.
 */
export class Pool implements Disposable {
  readonly #options: PoolOptions;
  readonly #permits: Semaphore;
  readonly #unused: { connection: Connection; since: number }[] = [];
  #closed = false;

  constructor(options: PoolOptions) {
    this.#options = { ...options };
    this.#permits = semaphore(options.size ?? 10);
  }

  /** Runs one statement on a connection of its own. `timeout` starts when it has one. */
  query(sql: string, parameters: readonly Parameter[] = []): Future<Result> {
    const request = encodeQuery(sql, parameters);
    return this.#with((connection) => connection.run(request));
  }

  transaction<T>(job: Job<T>): Future<T> {
    return this.#with((connection) => connection.transaction(job));
  }

  /** Gives `job` a connection of its own, for example to pipeline queries. */
  use<T>(job: Job<T>): Future<T> {
    return this.#with((connection) => connection.lend(job));
  }

  /** Jobs under way finish. Waiting and later ones fail with ECANCELED. */
  [Symbol.dispose](): void {
    this.#closed = true;
    for (const { connection } of this.#unused.splice(0)) connection[Symbol.dispose]();
  }

  #with<T>(action: (connection: Connection) => Future<T>): Future<T> {
    return this.#permits.run(() => this.#borrow(action));
  }

  *#borrow<T>(action: (connection: Connection) => Future<T>): Steps<T> {
    const connection = yield* retry(() => this.#take(), {
      attempts: this.#options.attempts ?? 8,
      when: (error) => TRANSIENT_ERRORS.has((error as AnyEventError).code),
    });
    try {
      return yield* action(connection);
    } finally {
      // The next job must not find itself in this one's transaction.
      if (connection.idle && !this.#closed) this.#unused.push({ connection, since: now() });
      else connection[Symbol.dispose]();
    }
  }

  *#take(): Steps<Connection> {
    for (let entry = this.#unused.pop(); entry; entry = this.#unused.pop()) {
      const { connection, since } = entry;
      if (now() - since > PING_AFTER_IDLE) yield* allSettled([withTimeout(PING_TIMEOUT, connection.ping())]);
      if (connection.idle) return connection;
      connection[Symbol.dispose]();
    }
    if (this.#closed) throw new AnyEventError('ECANCELED', 'the pool was closed');
    return yield* connect(this.#options);
  }
}
