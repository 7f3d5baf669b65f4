import { toAnyEventError } from '../base/errors.js';
import type { UnixAddress } from '../contract/address.js';
import { type Backend, hooksFor } from '../contract/backend.js';
import type { Cancel, Reply } from '../contract/reply.js';
import { Operation } from '../future/operation.js';
import type { Watcher } from '../loop/watcher.js';
import type { Stream } from '../streams/stream.js';
import { TimerWatcher } from '../watchers/timer.js';

const FIRST_PAUSE = 4;
const LONGEST_PAUSE = 250;

/**
 * Connects to a Unix socket, and waits while its listener's backlog is full. For TCP the system does that itself. Here
 * it says EAGAIN, and gives no sign when there is room, so the only way is to try again.
 */
export function connectUnix(backend: Backend, address: UnixAddress, reply: Reply<Stream>): Cancel {
  const { loop } = backend;
  const spec = { kind: 'connect', description: `trying ${address.path}`, discard: (stream: Stream) => stream.close() };
  let step: Watcher;
  let cancelled = false;
  const attempt = (pause: number): void => {
    const operation = new Operation<Stream>(loop, spec, (each) => hooksFor(backend, 'unix').connect(address, each));
    step = operation;
    operation.whenDone(
      (stream) => reply.resolve(stream),
      (error) => {
        if (cancelled || toAnyEventError(error).code !== 'EAGAIN') return reply.reject(error);
        // A random part of the pause, so that the clients that were turned away together do not return together.
        step = new TimerWatcher(loop, pause * Math.random(), () => attempt(Math.min(2 * pause, LONGEST_PAUSE))).start();
      },
    );
  };
  attempt(FIRST_PAUSE);
  return () => {
    cancelled = true;
    step.stop();
  };
}
