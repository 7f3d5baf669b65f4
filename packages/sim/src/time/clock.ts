import { EventQueue, type ScheduledEvent } from './event-queue.js';
import { RealWork } from './real-work.js';

/** Random times are multiples of this value. Binary fractions add up exactly, so `sleep(5)` takes 5 and not 4.999…. */
export const TICK = 1 / 1024;

// Code takes no virtual time, so a machine that is always busy would stop the clock, and no timeout would ever fire.
// After many steps at one instant, each further step is therefore charged some time.

/** How many steps at one instant cost no time. */
const FREE_STEPS = 25_000;
/** Each further step costs one tick at first. The cost keeps doubling, so that even a day passes in a few seconds. */
const STEPS_PER_DOUBLING = 50_000;
/** Time is charged in batches. That leaves turns in which no timer fires, which idle watchers need in order to run. */
const STEPS_PER_CHARGE = 16;
/** Real work waits until no machine is busy, but for no more than this many steps. */
const STEPS_BEFORE_WORK = 100;

/** Virtual time, and the order in which things happen in it. */
export class Clock {
  now = 0;
  readonly realWork = new RealWork();
  private readonly maxTime: number;
  private readonly queue = new EventQueue();
  private turns: (() => void)[] = [];
  private busySteps = 0;
  private stepsSinceWork = 0;
  /**
   * Whether a packet was sent with no latency since time last moved. An exchange of such packets counts as busy steps.
   */
  private sentInstantly = false;

  constructor(maxTime: number) {
    this.maxTime = maxTime;
  }

  /** Runs `turn` in the next step, before time moves. */
  soon(turn: () => void): void {
    this.turns.push(turn);
  }

  /** Returns the arrival time of a packet that takes `delay`. */
  after(delay: number): number {
    if (this.now + delay === this.now) this.sentInstantly = true;
    return this.now + delay;
  }

  schedule(event: ScheduledEvent): void {
    this.queue.add(event);
  }

  /**
   * Gives every busy machine one turn. If none is busy, time first moves to the next scheduled event, which runs.
   * Promise jobs must have run since the last step. Real work runs before time moves, so after 'working' the next step
   * must wait for `realWork.finished`.
   */
  step(): 'stepped' | 'working' | 'stuck' | 'expired' {
    if (this.runDueFault()) return 'stepped';
    if (this.realWork.wanted && (this.turns.length === 0 || ++this.stepsSinceWork > STEPS_BEFORE_WORK)) {
      this.stepsSinceWork = 0;
      this.realWork.startNext();
      return 'working';
    }
    if (this.turns.length === 0) {
      const next = this.nextEvent();
      if (!next) return 'stuck';
      if (next.at > this.now) this.sentInstantly = false;
      if (!this.sentInstantly) this.busySteps = 0;
      this.now = Math.max(this.now, next.at);
      if (this.now <= this.maxTime) {
        this.runFirst(next);
        if (next.fault) return 'stepped';
      }
    }
    if (++this.busySteps > FREE_STEPS && this.busySteps % STEPS_PER_CHARGE === 0) this.charge();
    if (this.now > this.maxTime) {
      this.now = this.maxTime;
      return 'expired';
    }
    const { turns } = this;
    this.turns = [];
    for (const turn of turns) turn();
    return 'stepped';
  }

  private runDueFault(): boolean {
    const { first } = this.queue;
    if (!first?.fault || first.at > this.now) return false;
    this.runFirst(first);
    return true;
  }

  private nextEvent(): ScheduledEvent | undefined {
    while (this.queue.first?.isObsolete?.()) this.runFirst(this.queue.first);
    return this.queue.first;
  }

  private runFirst(first: ScheduledEvent): void {
    this.queue.dropFirst();
    first.run();
  }

  /** Advances time as on a busy processor, and runs the events that became due meanwhile. */
  private charge(): void {
    this.now += STEPS_PER_CHARGE * TICK * 2 ** Math.floor((this.busySteps - FREE_STEPS) / STEPS_PER_DOUBLING);
    if (this.now > this.maxTime) return;
    while (this.queue.first && this.queue.first.at < this.now) this.runFirst(this.queue.first);
    while (this.runDueFault());
  }
}
