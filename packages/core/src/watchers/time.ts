import type { Cancellable } from '../base/abort.js';
import { CANCELLABLE, checkNumber, checkOptions } from '../base/arguments.js';
import { AnyEventError } from '../base/errors.js';
import { currentBackend } from '../choice/current.js';
import { Cell, type Future } from '../future/future.js';
import type { Loop } from '../loop/loop.js';
import { TimerWatcher } from './timer.js';

/** The backend's monotonic clock, in milliseconds. */
export function now(): number {
  return currentBackend().loop.driver.now();
}

/** The backend's wall clock, in milliseconds since the Unix epoch. */
export function time(): number {
  return currentBackend().loop.driver.time();
}

class Sleep extends TimerWatcher {
  private readonly done: Cell<void>;

  constructor(loop: Loop, ms: number, done: Cell<void>) {
    super(loop, ms, () => done.resolve());
    this.done = done;
  }

  protected override aborted(reason: unknown): void {
    this.stop();
    this.done.cancel(reason, this.loop);
  }
}

/** Ready after `ms`, never early. */
export function sleep(ms: number, options?: Cancellable): Future<void> {
  checkNumber('ms', ms);
  checkOptions('options', options, CANCELLABLE);
  const done = new Cell<void>();
  new Sleep(currentBackend().loop, ms, done).stopOn(options?.signal).start();
  return done;
}

/** AbortSignal.timeout on the backend's clock; its reason has code ETIMEDOUT. It does not keep the process alive. */
export function deadline(ms: number): AbortSignal & Disposable {
  checkNumber('ms', ms);
  const controller = new AbortController();
  const expire = (): void => controller.abort(new AnyEventError('ETIMEDOUT', `the deadline of ${ms} ms has passed`));
  const watcher = new TimerWatcher(currentBackend().loop, ms, expire).unref().start();
  return Object.assign(controller.signal, { [Symbol.dispose]: (): void => watcher.stop() });
}
