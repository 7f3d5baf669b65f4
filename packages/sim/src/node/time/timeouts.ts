// No timer function is patched. Every Timeout passes async_hooks as it is made, also those inside Node and those of
// code that has kept `setTimeout`. It stays in Node's lists, parked far ahead, so clearing, `refresh` and `ref` are Node's own.
import { type Timer, timer } from '@anyevent/core';
import type { Life } from '../base/life.js';
import { onResource } from '../base/patch.js';
import type { TimeoutInside } from '../base/private-types.js';

/** The longest delay: 24 days. */
const PARKED = 2 ** 31 - 1;
const CLEARED = -1;

/**
 * Runs one of Node's Timeouts by a machine's clock, until it has fired, is cleared, or the life ends. Then it is an
 * ordinary one again. If it is started once more, async_hooks announces it anew, and it belongs to whoever did that.
 */
class VirtualTimeout {
  private readonly timeout: TimeoutInside;
  private readonly life: Life;
  private readonly queue: (alarm: Timer) => void;
  private readonly forget: () => void;
  private delay: number;
  private started: number | null;
  /** Undefined unless it is to fire. */
  private alarm: Timer | undefined;

  constructor(life: Life, timeout: TimeoutInside) {
    this.timeout = timeout;
    this.life = life;
    this.delay = timeout._idleTimeout;
    this.started = timeout._idleStart;
    this.queue = life.callback('timers', (alarm) => this.fire(alarm));
    this.forget = life.atEnd(() => this.retire());
    Object.defineProperties(timeout, {
      _idleTimeout: { get: () => PARKED, set: (delay) => this.setDelay(delay) },
      _idleStart: { get: () => this.started, set: (started) => this.start(started, life.lead) },
    });
  }

  private setDelay(delay: number): void {
    this.delay = delay;
    if (delay !== CLEARED) return;
    this.alarm?.stop();
    this.alarm = undefined;
    this.forget();
    Object.defineProperties(this.timeout, {
      _idleTimeout: { value: delay, writable: true },
      _idleStart: { value: this.started, writable: true },
    });
  }

  /** `lead` is how far ahead of virtual time the delay begins. */
  private start(started: number | null, lead: number): void {
    this.started = started;
    this.alarm?.stop();
    this.alarm = this.life.inside(() => timer(lead + Math.trunc(this.delay), this.queue));
  }

  private fire(alarm: Timer): void {
    const { timeout } = this;
    if (alarm !== this.alarm) return;
    const { _onTimeout: callback, _timerArgs: args = [] } = timeout;
    // Node drops a timer that has no callback, and starts an interval again even if its callback throws.
    if (callback) this.life.guard(() => Reflect.apply(callback, timeout, args));
    if (alarm !== this.alarm) return;
    if (callback && timeout._repeat) {
      this.delay = timeout._repeat;
      this.start(this.started, 0);
    } else {
      this.retire();
    }
  }

  /** Leaves it as Node leaves one that has fired: out of the lists, but fit for `refresh`. */
  private retire(): void {
    const { timeout, delay } = this;
    const { _onTimeout, _timerArgs } = timeout;
    // Node would not clear a timer that has no callback.
    timeout._onTimeout ??= () => {};
    timeout.close();
    Object.assign(timeout, { _onTimeout, _timerArgs, _idleTimeout: delay });
  }
}

export function simulateTimeouts(): void {
  onResource('Timeout', (life, timeout: TimeoutInside) => {
    new VirtualTimeout(life, timeout);
    // One that had ended is announced only after it has joined the list for its real delay. This moves it.
    if (timeout._idleStart !== null) timeout.refresh();
  });
}
