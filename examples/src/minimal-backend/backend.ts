// A whole backend: the driver that every backend needs, and one capability. Core supplies the watchers, timers and
// Handle. Check it with: npx anyevent-conformance examples/dist/minimal-backend/backend.js
import { AnyEventError, type Backend, type Driver, defineBackend, Loop } from '@anyevent/core/backend';

/** A longer delay would overflow the host's timer. Waking early is harmless. */
const DAY = 86_400_000;

function hostDriver(): Driver {
  let wakeTimer: NodeJS.Timeout | undefined;
  let keepAliveTimer: NodeJS.Timeout | undefined;
  return {
    now: () => performance.now(),
    time: () => Date.now(),
    // A microtask would let a busy loop starve the runtime's own events.
    nextTurn: (turn) => void setImmediate(turn),
    wakeAt(deadline, turn): void {
      clearTimeout(wakeTimer);
      wakeTimer = setTimeout(turn, delayUntil(deadline)).unref();
    },
    keepAlive(alive): void {
      clearInterval(keepAliveTimer);
      if (alive) keepAliveTimer = setInterval(() => {}, DAY);
    },
    uncaught: (error) =>
      queueMicrotask(() => {
        throw error;
      }),
  };
}

function delayUntil(deadline: number): number {
  return Math.min(Math.max(deadline - performance.now(), 0), DAY);
}

/** The `blocking` capability. This backend has no I/O, so it only waits for the next timer. */
function runUntil(loop: Loop, done: () => boolean): void {
  const neverWoken = new Int32Array(new SharedArrayBuffer(4));
  for (loop.turn(); !done(); loop.turn()) {
    if (loop.stuck) throw new AnyEventError('EDEADLK', 'recv() would wait for ever');
    Atomics.wait(neverWoken, 0, 0, delayUntil(loop.nextDeadline));
  }
}

/** Timers, idle watchers and in-memory streams, under `await` or a blocking `recv()`. */
export function minimalBackend(): Backend {
  const loop = new Loop(hostDriver());
  return defineBackend('minimal', loop, { blocking: { runUntil: (done) => runUntil(loop, done) } });
}
