import { OrderedContext } from '#host/context';
import type { Loop } from './loop.js';
import type { Task } from './work.js';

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

export function postponeOn(loop: Loop, callback: () => void): void {
  loop.post(new Postponed(loop, callback));
}
