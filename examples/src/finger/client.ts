// A finger client (RFC 1288) on the lowest layer: io watchers, a timer and a condvar.
import {
  AnyEventError,
  type ByteStream,
  condvar,
  coroutine,
  type Endpoint,
  type Future,
  io,
  tcpConnect,
  timer,
  type Wait,
  type Watcher,
} from '@anyevent/core';

const MAX_REPLY = 1024 * 1024;

/** Asks `server` about `user`, or about everybody if that is empty. Connecting and the reply get `timeout` each. */
export function finger(user: string, server: Endpoint, timeout = 10_000): Future<string> {
  if (/\p{Cc}/u.test(user)) throw new TypeError('user must not hold a line end or another control character');
  return coroutine(function* () {
    // Closing the stream stops its io watchers too.
    using stream = yield* tcpConnect(server, { connectTimeout: timeout });
    return yield* exchange(stream, `${user}\r\n`, timeout);
  });
}

/** Writes `query`, and reads until the server closes. */
function* exchange(stream: ByteStream, query: string, timeout: number): Generator<Wait, string, unknown> {
  const reply = condvar<string>();
  using _limit = timer(timeout, () => reply.croak(new AnyEventError('ETIMEDOUT', `no whole reply in ${timeout} ms`)));

  // A stream throws its errors from read() and write(), and they belong to whoever waits for the reply.
  const watch = (poll: 'r' | 'w', step: (watcher: Watcher) => void): Watcher =>
    io(stream, poll, (watcher) => {
      try {
        step(watcher);
      } catch (error) {
        reply.croak(error);
      }
    });

  let unsent = new TextEncoder().encode(query);
  watch('w', (watcher) => {
    unsent = unsent.subarray(stream.write(unsent));
    if (unsent.length === 0) watcher.stop();
  });

  const decoder = new TextDecoder();
  let text = '';
  watch('r', () => {
    const bytes = stream.read();
    if (bytes === 'eof') reply.send(text + decoder.decode());
    else if (bytes !== 'again') text += decoder.decode(bytes, { stream: true });
    if (text.length > MAX_REPLY) throw new AnyEventError('ENOSPC', `the reply is over ${MAX_REPLY} characters`);
  });

  return yield* reply;
}
