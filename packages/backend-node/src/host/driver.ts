import type { Driver } from '@anyevent/core/backend';
import { Clock } from './clock.js';
import { afterPoll, type RealTimers, realTimers } from './timers.js';

/** No event reports that a fake clock was removed, so the driver checks at this interval, in real ms. */
const FAKE_CHECK_INTERVAL = 50;

/** Keeps the process alive for all loops. It is reused, because a blocking script toggles it on every call. */
let anchor: ReturnType<RealTimers['anchor']> | undefined;
let liveLoops = 0;

/**
 * Drives a Loop from Node's own, on real timers. Under a test's fake clock it also keeps one fake timer set for the
 * loop's next turn, so that advancing that clock runs the loop.
 */
export class NodeDriver implements Driver {
  readonly clock = new Clock();
  private readonly turns: (() => void)[] = [];
  private wake: { deadline: number; turn: () => void } | undefined;
  private cancelAlarm: (() => void) | undefined;
  private cancelFakeAlarm: (() => void) | undefined;

  /** Creating a timer reads the clock, so the driver detects here that fakes were installed, removed or cleared. */
  now(): number {
    const { clock } = this;
    return clock.faked || clock.mayBeFaked ? this.followFakes() : clock.realNow();
  }

  time(): number {
    return Date.now();
  }

  nextTurn(turn: () => void): void {
    this.turns.push(turn);
    realTimers.soon(this.runTurn);
    if (this.clock.mayBeFaked) this.now();
  }

  wakeAt(deadline: number, turn: () => void): void {
    this.wake = { deadline, turn };
    this.setAlarm(this.now());
  }

  /** A fake clock stands still during a stall, and a test expects a timeout as soon as it has advanced that clock. */
  get afterPoll(): Driver['afterPoll'] {
    return this.clock.faked ? undefined : this.poll;
  }

  keepAlive(alive: boolean): void {
    liveLoops += alive ? 1 : -1;
    anchor ??= realTimers.anchor();
    if (liveLoops > 0) anchor.ref();
    else anchor.unref();
  }

  uncaught(error: unknown): void {
    process.nextTick(() => {
      throw error;
    });
  }

  protected poll(done: () => void, blocked: boolean): void {
    if (blocked) done();
    else afterPoll(done);
  }

  private followFakes(): number {
    const wasFaked = this.clock.faked;
    const now = this.clock.now();
    if (this.clock.faked !== wasFaked) this.setAlarm(now);
    if (this.clock.faked) this.setFakeAlarm(now);
    return now;
  }

  private setAlarm(now: number): void {
    this.cancelAlarm?.();
    const longest = this.clock.faked ? FAKE_CHECK_INTERVAL : Infinity;
    this.cancelAlarm = this.wake && realTimers.after(Math.min(this.wake.deadline - now, longest), this.runWake);
  }

  private setFakeAlarm(now: number): void {
    this.cancelFakeAlarm?.();
    this.cancelFakeAlarm = undefined;
    const deadline = this.turns.length > 0 ? now : this.wake?.deadline;
    if (deadline !== undefined) this.cancelFakeAlarm = this.clock.setFakeTimer(deadline - now, this.runFromFake);
  }

  private readonly runTurn = (): void => {
    this.turns.shift()?.();
    if (this.clock.faked) this.now();
  };

  private readonly runWake = (): void => {
    const { wake } = this;
    this.wake = undefined;
    wake?.turn();
    if (this.clock.faked) this.now();
  };

  private readonly runFromFake = (): void => (this.turns.length > 0 ? this.runTurn() : this.runWake());
}
