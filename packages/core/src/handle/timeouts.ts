import { AnyEventError } from '../base/errors.js';
import type { Engine } from './engine.js';
import { TIMEOUT_KINDS, type TimeoutKind } from './options.js';
import { HandleTimer } from './watchers.js';

const MISSED: Record<TimeoutKind, string> = {
  timeout: 'nothing was read from or written to',
  readTimeout: 'nothing was read from',
  writeTimeout: 'nothing was written to',
};

/** The three inactivity periods, under one timer. Activity only notes the time; the timer looks when it fires. */
export class Timeouts {
  readonly timer: HandleTimer;
  private readonly engine: Engine;
  private readonly since: Record<TimeoutKind, number>;

  constructor(engine: Engine) {
    const now = engine.loop.driver.now();
    this.engine = engine;
    this.since = { timeout: now, readTimeout: now, writeTimeout: now };
    this.timer = new HandleTimer(engine, 'the timeout', () => this.check());
    if (!engine.referenced) this.timer.unref();
  }

  noteRead(): void {
    this.since.readTimeout = this.since.timeout = this.engine.loop.driver.now();
  }

  noteWrite(): void {
    this.since.writeTimeout = this.since.timeout = this.engine.loop.driver.now();
  }

  /** Starts one period again, or all three. */
  reset(kind?: TimeoutKind): void {
    const now = this.engine.loop.driver.now();
    for (const each of kind ? [kind] : TIMEOUT_KINDS) this.since[each] = now;
  }

  schedule(): void {
    const first = Math.min(this.dueAt('timeout'), this.dueAt('readTimeout'), this.dueAt('writeTimeout'));
    if (first === Infinity) this.timer.stop();
    else this.timer.restart(first - this.engine.loop.driver.now());
  }

  private dueAt(kind: TimeoutKind): number {
    return this.since[kind] + (this.engine.settings[kind] || Infinity);
  }

  private check(): void {
    const { engine } = this;
    // Timers run before streams, so after a stall of our own the peer's bytes may be waiting.
    if (engine.reading.hasInputWaiting) this.noteRead();
    for (const kind of TIMEOUT_KINDS) {
      if (this.dueAt(kind) <= engine.loop.driver.now()) this.expire(kind);
      if (!engine.open || engine.timeouts !== this) return;
    }
    this.schedule();
  }

  private expire(kind: TimeoutKind): void {
    const { engine } = this;
    const { onTimeout } = engine.listeners;
    this.reset(kind);
    if (onTimeout) {
      onTimeout.call(engine.loop, kind, engine.handle);
      return;
    }
    const message = `${MISSED[kind]} ${engine.label} for ${engine.settings[kind]} ms (${kind})`;
    engine.failNow(new AnyEventError('ETIMEDOUT', message));
  }
}
