import type { Cancellable } from '../base/abort.js';
import { CANCELLABLE, checkFunction, checkOptions } from '../base/arguments.js';
import type { Loop } from '../loop/loop.js';
import { BaseWatcher, type Watcher } from '../loop/watcher.js';
import type { Task } from '../loop/work.js';
import { currentBackend } from '../selection/current.js';

class IdleWatcher extends BaseWatcher implements Task {
  private readonly callback: (watcher: Watcher) => void;

  constructor(loop: Loop, callback: (watcher: Watcher) => void) {
    super(loop);
    this.callback = callback;
  }

  run(): void {
    if (this.active) this.call(this.callback, this);
  }

  protected override attach(): void {
    super.attach();
    this.loop.idlers.add(this);
    this.loop.requestTurn();
  }

  protected override detach(): void {
    super.detach();
    this.loop.idlers.delete(this);
  }

  protected describe(): [string, string] {
    return ['idle', 'whenever nothing else fires'];
  }
}

/** Calls back in every turn in which no other watcher fired. */
export function idle(callback: (watcher: Watcher) => void, options?: Cancellable): Watcher {
  checkFunction('callback', callback);
  checkOptions('options', options, CANCELLABLE);
  return new IdleWatcher(currentBackend().loop, callback).stopOn(options?.signal).start();
}
