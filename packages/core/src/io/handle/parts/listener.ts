import { Context } from '#host/context';
import type { Loop } from '../../../runtime/index.js';

/** A user's callback, and the async context in which it was registered. */
export class HandleListener<Arguments extends unknown[]> extends Context {
  readonly callback: (...args: Arguments) => void;

  constructor(callback: (...args: Arguments) => void) {
    super();
    this.callback = callback;
  }

  call(loop: Loop, ...args: Arguments): void {
    const { callback } = this;
    loop.invoke(this, (list) => callback(...list), args);
  }
}
