import { AnyEventError } from '../../../runtime/index.js';
import { TIMEOUT_KINDS, type TimeoutKind } from '../settings.js';
import type { Reports } from './reports.js';
import { PartTimer, setReferenced } from './watchers.js';

export interface TimeoutReports extends Reports {
  /** 0 is off. */
  readonly settings: Readonly<Record<TimeoutKind, number>>;
  /** Whether bytes have come that are wanted, and not read yet. */
  readonly hasInputWaiting: boolean;
  /** A period has passed. Returns false if nobody takes that, which makes it fatal. */
  timedOut(kind: TimeoutKind): boolean;
}

const MISSED: Record<TimeoutKind, string> = {
  timeout: 'nothing was read from or written to',
  readTimeout: 'nothing was read from',
  writeTimeout: 'nothing was written to',
};

/** The three inactivity periods, under one timer. Activity only notes the time; the timer looks when it fires. */
export class Timeouts {
  private readonly reports: TimeoutReports;
  private readonly timer: PartTimer;
  private readonly since: Record<TimeoutKind, number>;
  private stopped = false;

  constructor(reports: TimeoutReports) {
    const now = reports.loop.driver.now();
    this.reports = reports;
    this.since = { timeout: now, readTimeout: now, writeTimeout: now };
    this.timer = new PartTimer(reports, 'the timeout', () => this.check());
  }

  noteRead(): void {
    this.since.readTimeout = this.since.timeout = this.now;
  }

  noteWrite(): void {
    this.since.writeTimeout = this.since.timeout = this.now;
  }

  /** Starts one period again, or all three. */
  reset(kind?: TimeoutKind): void {
    const { now } = this;
    for (const each of kind ? [kind] : TIMEOUT_KINDS) this.since[each] = now;
  }

  /** Call it after a setting has changed. */
  schedule(): void {
    const first = Math.min(this.dueAt('timeout'), this.dueAt('readTimeout'), this.dueAt('writeTimeout'));
    if (first === Infinity) this.timer.stop();
    else this.timer.restart(first - this.now);
  }

  setReferenced(referenced: boolean): void {
    setReferenced(this.timer, referenced);
  }

  /** For good. */
  stop(): void {
    this.stopped = true;
    this.timer.stop();
  }

  private get now(): number {
    return this.reports.loop.driver.now();
  }

  private dueAt(kind: TimeoutKind): number {
    return this.since[kind] + (this.reports.settings[kind] || Infinity);
  }

  private check(): void {
    // Timers run before streams, so the peer's bytes may be waiting for this very turn.
    if (this.reports.hasInputWaiting) this.noteRead();
    // Later than this, the silence may have been a stall of our own.
    const silentUntil = this.timer.deadline;
    for (const kind of TIMEOUT_KINDS) {
      if (this.dueAt(kind) <= silentUntil) this.expire(kind);
      if (this.stopped) return;
    }
    this.schedule();
  }

  private expire(kind: TimeoutKind): void {
    const { reports } = this;
    this.reset(kind);
    if (reports.timedOut(kind)) return;
    const message = `${MISSED[kind]} ${reports.label} for ${reports.settings[kind]} ms (${kind})`;
    reports.fail(new AnyEventError('ETIMEDOUT', message), 'loop');
  }
}
