import { OrderedContext } from '#host/context';
import { checkFunction } from '../base/arguments.js';
import type { Loop } from '../loop/loop.js';
import type { Task } from '../loop/work.js';
import { currentBackend } from '../selection/current.js';

class Postponed extends OrderedContext implements Task {
  private readonly loop: Loop;
  private callback: (() => void) | undefined;

  constructor(loop: Loop, callback: () => void) {
    super();
    this.loop = loop;
    this.callback = callback;
  }

  run(): void {
    if (this.callback) this.loop.invoke(this, callBare, this.callback);
  }

  dropIfAfter(serial: number): void {
    if (this.serial > serial) this.callback = undefined;
  }
}

function callBare(callback: () => void): void {
  callback();
}

/** Calls back once, before the loop next waits: first in, first out. */
export function postpone(callback: () => void): void {
  checkFunction('callback', callback);
  const { loop } = currentBackend();
  loop.post(new Postponed(loop, callback));
}
