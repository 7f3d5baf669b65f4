import { AnyEventError } from '../../../runtime/index.js';
import { TIMEOUT_KINDS, type TimeoutKind } from '../settings.js';
import type { PartDelegate } from './delegate.js';
import { PartTimer, setReferenced } from './watchers.js';

export interface TimeoutDelegate extends PartDelegate {
  /** The timeouts in ms. 0 turns a timeout off. */
  readonly settings: Readonly<Record<TimeoutKind, number>>;
  /** Whether wanted bytes have arrived and have not been read yet. */
  readonly hasInputWaiting: boolean;
  /** A timeout has expired. Returns false if no callback handles it, which makes it fatal. */
  timedOut(kind: TimeoutKind): boolean;
}

const TIMEOUT_MESSAGES: Record<TimeoutKind, string> = {
  timeout: 'nothing was read from or written to',
  readTimeout: 'nothing was read from',
  writeTimeout: 'nothing was written to',
};

/** Runs the three inactivity timeouts on one timer. Activity only records the time, which the timer checks later. */
export class Timeouts {
  private readonly delegate: TimeoutDelegate;
  private readonly timer: PartTimer;
  private readonly since: Record<TimeoutKind, number>;
  private stopped = false;

  constructor(delegate: TimeoutDelegate) {
    const now = delegate.loop.driver.now();
    this.delegate = delegate;
    this.since = { timeout: now, readTimeout: now, writeTimeout: now };
    this.timer = new PartTimer(delegate, 'the timeout', () => this.check());
  }

  noteRead(): void {
    this.since.readTimeout = this.since.timeout = this.now;
  }

  noteWrite(): void {
    this.since.writeTimeout = this.since.timeout = this.now;
  }

  /** Restarts one timeout, or all three. */
  reset(kind?: TimeoutKind): void {
    const { now } = this;
    for (const each of kind ? [kind] : TIMEOUT_KINDS) this.since[each] = now;
  }

  /** Sets the timer for the earliest timeout. It must be called after a setting has changed. */
  schedule(): void {
    const first = Math.min(this.dueAt('timeout'), this.dueAt('readTimeout'), this.dueAt('writeTimeout'));
    if (first === Infinity) this.timer.stop();
    else this.timer.restart(first - this.now);
  }

  setReferenced(referenced: boolean): void {
    setReferenced(this.timer, referenced);
  }

  /** Stops the timer permanently. */
  stop(): void {
    this.stopped = true;
    this.timer.stop();
  }

  private get now(): number {
    return this.delegate.loop.driver.now();
  }

  private dueAt(kind: TimeoutKind): number {
    return this.since[kind] + (this.delegate.settings[kind] || Infinity);
  }

  private check(): void {
    // Timers run before streams, so the peer's bytes may be waiting to be read in this turn.
    if (this.delegate.hasInputWaiting) this.noteRead();
    // Inactivity after the deadline does not count, because this process may have been stalled.
    const silentUntil = this.timer.deadline;
    for (const kind of TIMEOUT_KINDS) {
      if (this.dueAt(kind) <= silentUntil) this.expire(kind);
      if (this.stopped) return;
    }
    this.schedule();
  }

  private expire(kind: TimeoutKind): void {
    const { delegate } = this;
    this.reset(kind);
    if (delegate.timedOut(kind)) return;
    const message = `${TIMEOUT_MESSAGES[kind]} ${delegate.label} for ${delegate.settings[kind]} ms (${kind})`;
    delegate.fail(new AnyEventError('ETIMEDOUT', message), 'loop');
  }
}
