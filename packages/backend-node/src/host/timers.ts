// Node's real timers, unaffected by a test's fake ones. Sockets depend on them, and must work whatever a test fakes.

/** The longest delay that `setTimeout` takes. */
export const MAX_DELAY = 2 ** 31 - 1;

/** Timers that run in real time. */
export interface RealTimers {
  /** Calls back as `setImmediate` does. */
  soon(callback: () => void): void;
  /** Like `soon`, but it may wait until something else wakes Node's loop. */
  whenAwake(callback: () => void): void;
  /** Calls back after `ms`, unless the returned function is called first. It does not keep the process alive. */
  after(ms: number, callback: () => void): () => void;
  /** Creates a handle whose only effect is to keep the process alive while it is referenced. */
  anchor(): { ref(): unknown; unref(): unknown };
}

const NAMES = ['setImmediate', 'setInterval', 'setTimeout', 'clearInterval', 'clearTimeout'] as const;
type NodeTimers = Pick<typeof globalThis, (typeof NAMES)[number]>;

function fromOriginals({ setImmediate, setInterval, setTimeout, clearTimeout }: NodeTimers): RealTimers {
  return {
    soon: (callback) => void setImmediate(callback),
    whenAwake: (callback) => void setImmediate(callback).unref(),
    after(ms, callback): () => void {
      const timer = setTimeout(callback, clamp(ms)).unref();
      return () => clearTimeout(timer);
    },
    anchor: () => setInterval(() => {}, MAX_DELAY),
  };
}

/** Used if node:test's mocks were installed first. They replace `node:timers`, but not Node's internal timers. */
function fromNodeInternals(): RealTimers {
  const { scheduler } = process.getBuiltinModule('node:timers/promises');
  const { Socket } = process.getBuiltinModule('node:net');
  const soon = (callback: () => void): void => void scheduler.yield().then(callback);
  return {
    soon,
    whenAwake: soon,
    after(ms, callback): () => void {
      const socket = new Socket().setTimeout(clamp(ms), callback);
      return () => socket.setTimeout(0, callback);
    },
    anchor: () => new (process.getBuiltinModule('node:worker_threads').MessageChannel)().port1,
  };
}

function clamp(ms: number): number {
  return Math.min(Math.max(Math.ceil(ms), 1), MAX_DELAY);
}

/** The fakes of vitest, Jest and Sinon keep the original on their `clock`. Those of node:test hide it. */
function findOriginals(): Partial<NodeTimers> {
  const found = NAMES.map((name) => {
    const timer = globalThis[name] as { name: string; clock?: Record<string, unknown> };
    const isNodeTestMock = timer.name.startsWith('bound ');
    return [name, timer.clock ? timer.clock[`_${name}`] : isNodeTestMock ? undefined : timer];
  });
  return Object.fromEntries(found.filter(([, timer]) => timer));
}

const originals = findOriginals();

/** Timers that run in real time, whether fake ones were installed before this module was loaded or after. */
export const realTimers: RealTimers = NAMES.every((name) => originals[name])
  ? fromOriginals(originals as NodeTimers)
  : fromNodeInternals();

/** The real functions of `node:timers`, as far as they are known. TLS requires a `setImmediate`. */
export const nodeTimers: object = {
  setImmediate: (callback: (...args: unknown[]) => void, ...args: unknown[]) =>
    realTimers.soon(() => callback(...args)),
  ...originals,
};

/** Calls back once Node has polled for I/O. Node always polls between two consecutive immediates. */
export function afterPoll(callback: () => void): void {
  realTimers.soon(() => realTimers.soon(callback));
}

/**
 * An inactivity timeout in real time. It expires only after an I/O poll, so that progress made while the program was
 * busy can still `refresh` it. It does not keep the process alive.
 */
export class HostTimeout {
  private readonly ms: number;
  private readonly expire: () => void;
  /** Cancels the current wait. It is undefined after `stop`. */
  private cancel: (() => void) | undefined;

  constructor(ms: number, expire: () => void) {
    this.ms = ms;
    this.expire = expire;
    this.start();
  }

  /** Restarts the timeout, unless it was stopped. */
  refresh(): void {
    if (!this.cancel) return;
    this.cancel();
    this.start();
  }

  stop(): void {
    this.cancel?.();
    this.cancel = undefined;
  }

  private start(): void {
    const cancel = realTimers.after(this.ms, () => afterPoll(() => this.cancel === cancel && this.expire()));
    this.cancel = cancel;
  }
}
