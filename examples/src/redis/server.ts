import { coroutine, type Future, Handle, type ListenOptions, type Server, tcpServer } from '@anyevent/core';
import { RedisError, request, resp } from './resp.js';
import { createStore } from './store.js';

/** A small Redis server. It drops a client that is silent for five minutes, or sends a command of over 4 MiB. */
export function redisServer(options: ListenOptions = {}): Future<Server> {
  const execute = createStore();
  // An error here ends only this connection: tcpServer logs it and keeps serving.
  return tcpServer(options, (stream) =>
    coroutine(function* () {
      using handle = new Handle({ stream, timeout: 300_000, maxReadBuffer: 4 * 1024 * 1024 });
      for (let next = yield* handle.next(request); !next.done; next = yield* handle.next(request)) {
        if (next.value instanceof RedisError) {
          handle.pushWrite(resp, next.value);
          return;
        }
        const [name, ...args] = next.value;
        // Nothing is read during this wait, so a client that reads no replies is slowed down instead of using memory.
        if (name && !handle.pushWrite(resp, execute(name, args))) yield* handle.drained();
      }
    }),
  );
}
