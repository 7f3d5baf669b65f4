import type { Driver } from '@anyevent/core/backend';

/** Runtimes store a timer's delay in 32 bits. */
const MAX_DELAY = 2 ** 31 - 1;

/** In a browser, a timer is a number, with no `ref` or `unref`. */
type HostTimer = ReturnType<typeof setTimeout>;

/** Keeps the process alive for all loops. It is reused, because a blocking script toggles it on every call. */
let keepAliveTimer: HostTimer | undefined;
let liveLoops = 0;

/** Drives a Loop from the browser's event loop, so that `await` works. It needs only web-standard globals. */
export class HostDriver implements Driver {
  readonly nextTurn = chooseNextTurn();
  private wakeUp: HostTimer | undefined;

  now(): number {
    return performance.now();
  }

  time(): number {
    return Date.now();
  }

  wakeAt(deadline: number, turn: () => void): void {
    clearTimeout(this.wakeUp);
    this.wakeUp = setTimeout(turn, Math.min(Math.max(0, Math.ceil(deadline - this.now())), MAX_DELAY));
    this.wakeUp.unref?.();
  }

  /** The runtime always handles its own events between two consecutive turns. */
  afterPoll(done: () => void, blocked: boolean): void {
    if (blocked) done();
    else this.nextTurn(() => this.nextTurn(done));
  }

  keepAlive(alive: boolean): void {
    liveLoops += alive ? 1 : -1;
    if (liveLoops > 0) {
      keepAliveTimer ??= setInterval(() => {}, MAX_DELAY);
      keepAliveTimer.ref?.();
    } else if (keepAliveTimer?.unref) {
      keepAliveTimer.unref();
    } else {
      clearInterval(keepAliveTimer);
      keepAliveTimer = undefined;
    }
  }

  uncaught(error: unknown): void {
    queueMicrotask(() => {
      throw error;
    });
  }
}

/** A zero timeout is the last choice, because browsers stretch nested ones to 4 ms. */
function chooseNextTurn(): Driver['nextTurn'] {
  if (typeof setImmediate === 'function') return (turn) => void setImmediate(turn);
  if (typeof MessageChannel !== 'function') return (turn) => void setTimeout(turn);
  const { port1, port2 } = new MessageChannel();
  const waiting: (() => void)[] = [];
  Object.assign(port1, { onmessage: () => waiting.shift()?.() });
  return (turn) => {
    waiting.push(turn);
    port2.postMessage(undefined);
  };
}
