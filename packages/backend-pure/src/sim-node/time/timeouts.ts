// No timer function is patched. Every Timeout passes async_hooks as it is made, also those inside Node and those of
// code that has kept `setTimeout`. It stays in Node's lists, parked far ahead, so clearing, `refresh` and `ref` are Node's own.
import { type Timer, timer } from '@anyevent/core';
import { here, type Life } from '../base/life.js';
import { onResource } from '../base/patch.js';
import type { TimeoutInside } from '../base/private-types.js';

/** The longest delay: 24 days. */
const PARKED = 2 ** 31 - 1;
const CLEARED = -1;

const adopted = new WeakSet<TimeoutInside>();

/** Runs one of Node's Timeouts by a machine's clock. */
class VirtualTimeout {
  private readonly timeout: TimeoutInside;
  private life: Life;
  private delay: number;
  private started: number | null;
  private queue: (alarm: Timer) => void;
  /** Undefined unless it is to fire. */
  private alarm: Timer | undefined;
  private forget: () => void;

  constructor(life: Life, timeout: TimeoutInside) {
    this.timeout = timeout;
    this.life = life;
    this.delay = timeout._idleTimeout;
    this.started = timeout._idleStart;
    this.queue = life.callback('timers', (alarm) => this.fire(alarm));
    this.forget = life.atEnd(() => this.retire());
    adopted.add(timeout);
    Object.defineProperties(timeout, {
      _idleTimeout: {
        get: () => (this.delay === CLEARED || !this.owner ? this.delay : PARKED),
        set: (delay) => this.setDelay(delay),
      },
      _idleStart: { get: () => this.started, set: (started) => this.enlisted(started) },
    });
  }

  /** A module's timer may outlast its life. Whoever starts it again then gets it. */
  private get owner(): Life | undefined {
    return this.life.alive || !this.timeout._destroyed ? this.life : here();
  }

  private setDelay(delay: number): void {
    this.delay = delay;
    if (delay !== CLEARED) return;
    this.alarm?.stop();
    this.alarm = undefined;
    this.forget();
  }

  private enlisted(started: number): void {
    const { owner, timeout } = this;
    this.started = started;
    if (!owner) {
      this.release();
      return;
    }
    if (timeout._destroyed) {
      this.life = owner;
      this.queue = owner.callback('timers', (alarm) => this.fire(alarm));
      this.forget = owner.atEnd(() => this.retire());
    }
    this.arm();
  }

  private arm(): void {
    this.alarm?.stop();
    this.alarm = this.life.inside(() => timer(Math.trunc(this.delay), this.queue));
  }

  private fire(alarm: Timer): void {
    const { timeout } = this;
    if (alarm !== this.alarm) return;
    timeout._onTimeout?.(...(timeout._timerArgs ?? []));
    if (alarm !== this.alarm) return;
    if (timeout._repeat) this.arm();
    else this.retire();
  }

  /** Leaves it as Node leaves one that has fired: out of the lists, but fit for `refresh`. */
  private retire(): void {
    const { timeout, delay } = this;
    const { _onTimeout, _timerArgs } = timeout;
    // Node ignores a timer that has no callback.
    timeout._onTimeout ??= () => {};
    timeout.close();
    Object.assign(timeout, { _onTimeout, _timerArgs });
    this.delay = delay;
  }

  /** Makes it a real timer again. */
  private release(): void {
    adopted.delete(this.timeout);
    Object.defineProperties(this.timeout, {
      _idleTimeout: { value: this.delay, writable: true },
      _idleStart: { value: this.started, writable: true },
    });
  }
}

export function simulateTimeouts(): void {
  onResource('Timeout', (life, timeout: TimeoutInside) => {
    if (adopted.has(timeout)) return;
    new VirtualTimeout(life, timeout);
    // A real one that had ended is announced only after it has joined the list for its real delay.
    if (timeout._idleStart !== null) timeout.refresh();
  });
}
