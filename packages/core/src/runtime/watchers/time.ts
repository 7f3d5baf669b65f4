import { createAbortController } from '#host/process';
import type { Cancellable } from '../base/abort.js';
import { CANCELLABLE, checkNumber, checkOptions } from '../base/arguments.js';
import { AnyEventError } from '../base/errors.js';
import { type Future, FutureImpl } from '../future/future.js';
import type { Source } from '../future/source.js';
import type { Loop } from '../loop/loop.js';
import { currentBackend } from '../selection/current.js';
import { TimerWatcher } from './timer.js';

/** Reads the backend's monotonic clock, in milliseconds. */
export function now(): number {
  return currentBackend().loop.driver.now();
}

/** Reads the backend's wall clock, in milliseconds since the Unix epoch. */
export function time(): number {
  return currentBackend().loop.driver.time();
}

/** Returns a number from 0 up to 1. In the simulator, the seed determines it. Do not use it for secrets. */
export function random(): number {
  return currentBackend().loop.driver.random?.() ?? Math.random();
}

class Sleep extends TimerWatcher implements Source {
  readonly done = new FutureImpl<void>(this);

  constructor(loop: Loop, ms: number) {
    super(loop, ms, (self) => (self as Sleep).done.resolve());
  }

  cancel(reason: unknown): undefined {
    this.aborted(reason);
  }

  describeWork(): string {
    return `a sleep of ${this.after} ms`;
  }

  protected override aborted(reason: unknown): void {
    this.stop();
    this.done.abort(reason, this.loop);
  }
}

/** Returns a Future that is ready after `ms`, and never earlier. */
export function sleep(ms: number, options?: Cancellable): Future<void> {
  checkNumber('ms', ms);
  checkOptions('options', options, CANCELLABLE);
  return new Sleep(currentBackend().loop, ms).stopOn(options?.signal).start().done;
}

/**
 * Like `AbortSignal.timeout`, but on the backend's clock. The reason has the code ETIMEDOUT. It does not keep the
 * process alive.
 */
export function deadline(ms: number): AbortSignal & Disposable {
  checkNumber('ms', ms);
  const controller = createAbortController();
  const expire = (): void => controller.abort(new AnyEventError('ETIMEDOUT', `the deadline of ${ms} ms has passed`));
  const watcher = new TimerWatcher(currentBackend().loop, ms, expire).unref().start();
  return Object.assign(controller.signal, { [Symbol.dispose]: (): void => watcher.stop() });
}
