import {
  AnyEventError,
  allSettled,
  coroutine,
  type Future,
  semaphore,
  shield,
  sleep,
  taskGroup,
  uncancellable,
  withTimeout,
} from '@anyevent/core';
import { PostgresError } from './error.js';
import { decodeResult, encodeQuery, isAside, type Parameter, type Reply, type Result, reply, SYNC } from './query.js';
import { type Login, openSession, type Session } from './session.js';
import { encode, malformed, message, type Steps } from './wire.js';

export interface ConnectionOptions extends Login {
  /** For connecting and logging in; default 10,000. */
  connectTimeout?: number | undefined;
  /** For each query; default 30,000, and 0 is none. */
  timeout?: number | undefined;
}

/** A generator function, or a function that gives a Future or a promise. A cancellation cannot reach into a promise. */
export type Job<T> = (client: Pick<Connection, 'query'>) => Steps<T> | PromiseLike<T>;

const QUERY_CANCELED = '57014';
/** How long a cancelled query gets to end by itself, where a cancel request could hit another or has missed. */
const PATIENCE = 100;
/** After this long, a query that will not stop costs the connection. */
const CANCEL_TIMEOUT = 5000;

export function connect(options: ConnectionOptions): Future<Connection> {
  const { connectTimeout = 10_000, timeout = 30_000 } = options;
  return withTimeout(
    connectTimeout || Infinity,
    coroutine(function* () {
      return new Connection(yield* openSession(options), timeout || Infinity);
    }),
  );
}

/** One session. Its queries are pipelined: none waits for an earlier one's reply, and the server runs them in order. */
export class Connection implements Disposable {
  readonly #session: Session;
  readonly #timeout: number;
  /** No query goes out while a cancel request is on its way, which would hit it. */
  readonly #sending = semaphore(1);
  /** The reply to the latest request. */
  #latest: Future<Reply> | undefined;
  #running = 0;
  /** Those of the running queries that have gone out, and are neither answered nor cancelled. */
  #wanted = 0;
  #failure: Error | undefined;

  constructor(session: Session, timeout: number) {
    this.#session = session;
    this.#timeout = timeout;
    const { handle } = session;
    handle.onError = (error) => this.#end(error);
    handle.onEof = () => this.#end(new AnyEventError('EPIPE', 'the server has closed the connection'));
    // This gets what comes while no reply is due, such as the news that the server is shutting down.
    handle.readEach(message, (next) => {
      if (!isAside(next)) this.#end(next.type === 'E' ? new PostgresError(next.body) : malformed('a reply to nothing'));
    });
  }

  /** Whether it is open, with no query under way and no transaction. */
  get idle(): boolean {
    if (this.#session.handle.destroyed || this.#running > 0) return false;
    return !this.#latest || (this.#latest.ready && this.#latest.recv().idle);
  }

  /**
   * Runs one statement, with `$1`, `$2` and so on for the parameters. If it is cancelled or times out, the server is
   * asked to stop it, and its answer decides: a query that ended first still gives its result. The server
   * may stop the next one of a pipeline too, which then fails with 57014.
   */
  query(sql: string, parameters: readonly Parameter[] = []): Future<Result> {
    return this.run(encodeQuery(sql, parameters));
  }

  /** The same, for a result of `encodeQuery`. */
  run(request: Uint8Array): Future<Result> {
    return withTimeout(
      this.#timeout,
      coroutine(() => this.#run(request)),
    );
  }

  /** Lets `job` make queries until it ends. What it has left running must not get into the next job, or past a ROLLBACK. */
  lend<T>(job: Job<T>): Future<T> {
    const query: Connection['query'] = (sql, parameters) => {
      if (lent?.ready) throw new AnyEventError('ECANCELED', 'the job that had this connection has ended');
      return this.query(sql, parameters);
    };
    let lent: Future<T> | undefined;
    // A group takes a generator, a Future and a promise alike.
    lent = taskGroup(() => job({ query }));
    return lent;
  }

  /** Commits if `job` succeeds, and rolls back if it fails or is cancelled. */
  transaction<T>(job: Job<T>): Future<T> {
    return coroutine(() => this.#transact(job));
  }

  /** One round trip. Cancelling it ends the connection. */
  ping(): Future<unknown> {
    return this.#send(SYNC);
  }

  /** Queries under way fail with ECANCELED, though the server may still run them. */
  [Symbol.dispose](): void {
    this.#session.handle.pushWrite(encode('X'));
    this.#end(new AnyEventError('ECANCELED', 'the connection was closed'));
  }

  *#run(request: Uint8Array): Steps<Result> {
    this.#running++;
    try {
      // A caller that is cancelled already passes that on as soon as it waits. Its query must not have gone out by then.
      yield* sleep(0);
      return yield* this.#exchange(request);
    } finally {
      this.#running--;
    }
  }

  *#exchange(request: Uint8Array): Steps<Result> {
    const permit = yield* this.#sending.acquire();
    const earlier = this.#latest;
    const answer = this.#send(request);
    permit[Symbol.dispose]();

    let interruption: unknown;
    this.#wanted++;
    try {
      // The reply will come even if nobody wants it, so its read has to stay in the queue.
      yield* shield(answer);
    } catch (error) {
      interruption = error;
    }
    this.#wanted--;
    if (!answer.ready) yield* uncancellable(coroutine(() => this.#stop(answer, earlier)));

    const { messages, error } = this.#take(answer);
    if (error?.fatal) this.#end(error);
    if (error) throw error.code === QUERY_CANCELED ? (interruption ?? error) : error;
    return decodeResult(messages);
  }

  #send(request: Uint8Array): Future<Reply> {
    const { handle } = this.#session;
    handle.pushWrite(request);
    this.#latest = handle.read(reply);
    return this.#latest;
  }

  #take(answer: Future<Reply>): Reply {
    try {
      return answer.recv();
    } catch (error) {
      // The Handle knows only that it was destroyed, and not why.
      throw this.#failure ?? error;
    }
  }

  /** Ends when `answer` is ready. A cancel request stops whatever is running, so this waits for the query's turn. */
  *#stop(answer: Future<Reply>, earlier: Future<Reply> | undefined): Steps<void> {
    if (earlier) yield* allSettled([earlier]);
    try {
      yield* withTimeout(
        CANCEL_TIMEOUT,
        coroutine(() => this.#insist(answer)),
      );
    } catch (cause) {
      const problem = 'the connection was given up, as a query could not be cancelled; it may still take effect';
      this.#end(new AnyEventError('ECONNABORTED', problem, { cause }));
    }
  }

  /** The server ignores a cancel request that overtakes its query, so one may not be enough. */
  *#insist(answer: Future<Reply>): Steps<void> {
    for (let patience = this.#wanted > 0 ? PATIENCE : 0; ; patience = PATIENCE) {
      yield* allSettled([withTimeout(patience, shield(answer))]);
      using _permit = yield* this.#sending.acquire();
      if (answer.ready) return;
      yield* this.#session.cancel();
    }
  }

  *#transact<T>(job: Job<T>): Steps<T> {
    try {
      yield* this.query('BEGIN');
      const value = yield* this.lend(job);
      const { command } = yield* this.query('COMMIT');
      if (command !== 'COMMIT') throw new Error('the transaction was rolled back, as one of its queries had failed');
      return value;
    } catch (error) {
      // If this fails too, the first error is the one that explains it.
      yield* uncancellable(allSettled([this.query('ROLLBACK')]));
      throw error;
    }
  }

  #end(failure: Error): void {
    this.#failure ??= failure;
    this.#session.handle.destroy();
  }
}
