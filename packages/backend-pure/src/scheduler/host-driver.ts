import type { Driver } from '@anyevent/core/backend';

/** Hosts keep a timer's delay in 32 bits. */
const LONGEST_DELAY = 2 ** 31 - 1;

/** In a browser it is a number, with no `ref` or `unref`. */
type HostTimer = ReturnType<typeof setTimeout>;

/** Keeps the process alive for all loops. A blocking script turns that on and off at each call, so it is reused. */
let anchor: HostTimer | undefined;
let liveLoops = 0;

/** Hands the loop's waits to a browser, so that `await` works. It needs only the web's globals. */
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
    this.wakeUp = setTimeout(turn, Math.min(Math.max(0, Math.ceil(deadline - this.now())), LONGEST_DELAY));
    this.wakeUp.unref?.();
  }

  /** Wherever this is called from, the host handles its events between two turns. */
  afterPoll(done: () => void, blocked: boolean): void {
    if (blocked) done();
    else this.nextTurn(() => this.nextTurn(done));
  }

  keepAlive(alive: boolean): void {
    liveLoops += alive ? 1 : -1;
    if (liveLoops > 0) {
      anchor ??= setInterval(() => {}, LONGEST_DELAY);
      anchor.ref?.();
    } else if (anchor?.unref) {
      anchor.unref();
    } else {
      clearInterval(anchor);
      anchor = undefined;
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
