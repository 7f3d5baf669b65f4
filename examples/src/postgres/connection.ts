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
import { decodeResult, encodeQuery, isAsync, type Parameter, type Reply, type Result, reply, SYNC } from './query.js';
import { type Login, openSession, type Session } from './session.js';
import { encode, malformed, message, type Steps } from './wire.js';

export interface ConnectionOptions extends Login {
  /** The time limit for connecting and logging in. The default is 10,000 ms. */
  connectTimeout?: number | undefined;
  /** The time limit for each query. The default is 30,000 ms, and 0 means no limit. */
  timeout?: number | undefined;
}

/** A generator function, or a function that returns a Future or a promise. A promise cannot be cancelled. */
export type Job<T> = (client: Pick<Connection, 'query'>) => Steps<T> | PromiseLike<T>;

const QUERY_CANCELED = '57014';
/** How long to wait before a cancel request, if it could hit another query or an earlier request has missed. */
const CANCEL_DELAY = 100;
/** If a cancelled query has not stopped after this long, the connection is closed. */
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
  /** No query is sent while a cancel request is in flight, because the request could hit that query. */
  readonly #sending = semaphore(1);
  /** The reply to the latest request. */
  #latest: Future<Reply> | undefined;
  #running = 0;
  /** The number of queries that have been sent, and are neither answered nor cancelled. */
  #awaited = 0;
  #failure: Error | undefined;

  constructor(session: Session, timeout: number) {
    this.#session = session;
    this.#timeout = timeout;
    const { handle } = session;
    handle.onError = (error) => this.#end(error);
    handle.onEof = () => this.#end(new AnyEventError('EPIPE', 'the server has closed the connection'));
    // This reader gets the messages that arrive while no reply is due, such as a shutdown notice.
    handle.readEach(message, (next) => {
      if (!isAsync(next)) this.#end(next.type === 'E' ? new PostgresError(next.body) : malformed('a reply to nothing'));
    });
  }

  /** Whether the connection is open, with no running query and no transaction. */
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

  /** Like `query`, but takes a result of `encodeQuery`. */
  run(request: Uint8Array): Future<Result> {
    return withTimeout(
      this.#timeout,
      coroutine(() => this.#run(request)),
    );
  }

  /** Lets `job` make queries until it ends. Its later queries must not reach the next job, or follow a ROLLBACK. */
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

  /** Makes one round trip. Cancelling it ends the connection. */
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
      // A cancelled caller passes the cancellation on at its first wait, which must come before the query is sent.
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
    this.#awaited++;
    try {
      // The reply will come even if nobody wants it, so its read has to stay in the queue.
      yield* shield(answer);
    } catch (error) {
      interruption = error;
    }
    this.#awaited--;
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

  /** Cancels a query and waits for `answer`. A cancel request hits the running query, so earlier ones finish first. */
  *#stop(answer: Future<Reply>, earlier: Future<Reply> | undefined): Steps<void> {
    if (earlier) yield* allSettled([earlier]);
    try {
      yield* withTimeout(
        CANCEL_TIMEOUT,
        coroutine(() => this.#cancelUntilAnswered(answer)),
      );
    } catch (cause) {
      const problem = 'the connection was given up, as a query could not be cancelled; it may still take effect';
      this.#end(new AnyEventError('ECONNABORTED', problem, { cause }));
    }
  }

  /** The server ignores a cancel request that overtakes its query, so one may not be enough. */
  *#cancelUntilAnswered(answer: Future<Reply>): Steps<void> {
    for (let delay = this.#awaited > 0 ? CANCEL_DELAY : 0; ; delay = CANCEL_DELAY) {
      yield* allSettled([withTimeout(delay, shield(answer))]);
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
