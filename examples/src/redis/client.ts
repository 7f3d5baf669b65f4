import { type Bytes, coroutine, type Endpoint, type Future, Handle, withTimeout } from '@anyevent/core';
import { RedisError, resp, toBytes, type Value } from './resp.js';

/**
 * A pipelined Redis client. A command goes out without waiting for earlier replies. Redis answers in order, and the
 * handle serves its reads in order, so the read queue is all the bookkeeping there is.
 */
export class RedisClient implements Disposable {
  readonly #handle: Handle;
  readonly #timeout: number;

  /** A call that takes over `timeout`, or is cancelled, ends the connection: its reply must not go to the next call. */
  constructor(server: Endpoint, timeout = 30_000) {
    this.#handle = new Handle({ connect: server });
    this.#timeout = timeout;
  }

  /** Sends one command. An error reply fails only this call, with a RedisError. */
  call(name: string, ...args: (string | number | Bytes)[]): Future<Value> {
    const words = [name, ...args].map((word) => (word instanceof Uint8Array ? word : toBytes(String(word))));
    const handle = this.#handle;
    const timeout = this.#timeout;
    return coroutine(function* () {
      handle.pushWrite(resp, words);
      const reply = yield* withTimeout(timeout, handle.read(resp));
      if (reply instanceof RedisError) throw reply;
      return reply;
    });
  }

  /** Ready when all commands have gone out. A bulk load waits for it now and then, so that they do not pile up. */
  drained(): Future<void> {
    return this.#handle.drained();
  }

  [Symbol.dispose](): void {
    this.#handle[Symbol.dispose]();
  }
}
