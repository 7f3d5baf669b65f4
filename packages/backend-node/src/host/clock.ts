import { MAX_DELAY } from './timers.js';

interface TimeSource {
  now(): number;
}

/** Milliseconds since the process began. `performance` is the fallback, as it takes a millisecond to load. */
function findRealClock(): TimeSource {
  const { hrtime } = process;
  if ('clock' in hrtime) return process.getBuiltinModule('node:perf_hooks').performance;
  const read = (): number => {
    const time = hrtime();
    return time[0] * 1e3 + time[1] / 1e6;
  };
  const origin = read() - process.uptime() * 1e3;
  return { now: () => read() - origin };
}

const realClock = findRealClock();

/** The fake clock of vitest, Jest or Sinon, if the timers are faked along with it. */
function fakeClock(): TimeSource | undefined {
  return 'clock' in setTimeout && 'clock' in performance ? performance : undefined;
}

/**
 * A monotonic clock that follows a test's fake clock while one is installed. A fake clock starts at zero, so this clock
 * continues from its last value at each switch, and pending timers keep their remaining time.
 */
export class Clock {
  private source: TimeSource = realClock;
  /** The offset is an integer, so that advancing a fake clock by 100 advances this clock by exactly 100. */
  private offset = 0;
  private lastFakeReading = 0;
  /** The function is stored separately, because Jest empties its clock object when a test file ends. */
  private readSource = (): number => realClock.now();
  /** The part of a millisecond that `pass` has not yet added. */
  private remainder = 0;

  /** Whether the latest `now()` came from a fake clock. */
  get faked(): boolean {
    return this.source !== realClock;
  }

  /** Whether a fake clock is installed now. `now()` then switches to it. */
  get mayBeFaked(): boolean {
    return fakeClock() !== undefined;
  }

  /** @internal A fast `now()` for when neither `faked` nor `mayBeFaked` is true. It is short enough to inline. */
  realNow(): number {
    return realClock.now() + this.offset;
  }

  now(): number {
    const source = fakeClock() ?? realClock;
    const reading = source.now();
    if (source === realClock && !this.faked) return reading + this.offset;
    // Clearing all fake timers sets their clock back.
    if (source !== this.source || reading < this.lastFakeReading) {
      const reached = this.faked ? Math.max(this.readSource(), this.lastFakeReading) : realClock.now();
      this.offset = Math.ceil(reached + this.offset - reading);
      this.source = source;
      this.readSource = source.now.bind(source);
    }
    this.lastFakeReading = reading;
    return reading + this.offset;
  }

  /** Calls back when a test has advanced the fake clock by `ms`, unless the returned function is called first. */
  setFakeTimer(ms: number, callback: () => void): () => void {
    const { clock } = setTimeout as unknown as { clock: Pick<typeof globalThis, 'setTimeout' | 'clearTimeout'> };
    const timer = clock.setTimeout(callback, Math.min(Math.max(Math.ceil(ms), 0), MAX_DELAY));
    return () => clock.clearTimeout(timer);
  }

  /** Runs `wait`, which blocks. No test can advance a fake clock meanwhile, so the real time that it takes counts. */
  pass(wait: () => void): void {
    if (!this.faked) {
      wait();
      return;
    }
    const start = realClock.now();
    wait();
    const waited = this.remainder + realClock.now() - start;
    this.offset += Math.floor(waited);
    this.remainder = waited % 1;
  }
}
