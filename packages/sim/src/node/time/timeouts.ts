// No timer function is patched. async_hooks reports every Timeout as it is created, including those inside Node and
// those of code that saved `setTimeout`. The Timeout stays in Node's lists with a very long delay, so clearing,
// `refresh` and `ref` are Node's own.
import { type Timer, timer } from '@anyevent/core';
import type { NodeProcess } from '../base/node-process.js';
import { onResource } from '../base/patch.js';
import type { TimeoutInternals } from '../base/private-types.js';

/** The longest delay: 24 days. */
const PARKED = 2 ** 31 - 1;
const CLEARED = -1;

/**
 * Runs one of Node's Timeouts by a machine's clock, until it fires, is cleared, or its process ends. It is then an
 * ordinary Timeout again. If it is restarted, async_hooks reports it again, and it belongs to the process that did so.
 */
class VirtualTimeout {
  private readonly timeout: TimeoutInternals;
  private readonly proc: NodeProcess;
  private readonly queue: (virtualTimer: Timer) => void;
  private readonly forget: () => void;
  private delay: number;
  private started: number | null;
  /** The timer is undefined unless the Timeout is due to fire. */
  private virtualTimer: Timer | undefined;

  constructor(proc: NodeProcess, timeout: TimeoutInternals) {
    this.timeout = timeout;
    this.proc = proc;
    this.delay = timeout._idleTimeout;
    this.started = timeout._idleStart;
    this.queue = proc.callback('timers', (virtualTimer) => this.fire(virtualTimer));
    const forgetExit = proc.onExit(() => this.release());
    const forgetReference = proc.addReference(() => this.virtualTimer !== undefined && timeout.hasRef());
    this.forget = () => {
      forgetExit();
      forgetReference();
    };
    Object.defineProperties(timeout, {
      _idleTimeout: { get: () => PARKED, set: (delay) => this.setDelay(delay) },
      _idleStart: { get: () => this.started, set: (started) => this.start(started, proc.clockLead) },
    });
  }

  private setDelay(delay: number): void {
    this.delay = delay;
    if (delay !== CLEARED) return;
    this.virtualTimer?.stop();
    this.virtualTimer = undefined;
    this.forget();
    Object.defineProperties(this.timeout, {
      _idleTimeout: { value: delay, writable: true },
      _idleStart: { value: this.started, writable: true },
    });
  }

  /** `clockLead` is how far ahead of virtual time the delay begins. */
  private start(started: number | null, clockLead: number): void {
    this.started = started;
    this.virtualTimer?.stop();
    this.virtualTimer = this.proc.internal(
      this.proc.inside(() => timer(clockLead + Math.trunc(this.delay), this.queue)),
    );
  }

  private fire(virtualTimer: Timer): void {
    const { timeout } = this;
    if (virtualTimer !== this.virtualTimer) return;
    const { _onTimeout: callback, _timerArgs: args = [] } = timeout;
    // Node drops a timer that has no callback, and starts an interval again even if its callback throws.
    if (callback) this.proc.guard(() => Reflect.apply(callback, timeout, args));
    if (virtualTimer !== this.virtualTimer) return;
    if (callback && timeout._repeat) {
      this.delay = timeout._repeat;
      this.start(this.started, 0);
    } else {
      this.release();
    }
  }

  /** Leaves the Timeout as Node leaves one that has fired: out of the lists, but usable by `refresh`. */
  private release(): void {
    const { timeout, delay } = this;
    const { _onTimeout, _timerArgs } = timeout;
    // Node would not clear a timer that has no callback.
    timeout._onTimeout ??= () => {};
    timeout.close();
    Object.assign(timeout, { _onTimeout, _timerArgs, _idleTimeout: delay });
  }
}

export function simulateTimeouts(): void {
  onResource('Timeout', (proc, timeout: TimeoutInternals) => {
    new VirtualTimeout(proc, timeout);
    // A restarted Timeout is reported only after it has joined the list for its real delay, so `refresh` moves it.
    if (timeout._idleStart !== null) timeout.refresh();
  });
}
