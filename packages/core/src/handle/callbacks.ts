import { Context } from '#host/context';
import type { Loop } from '../loop/loop.js';
import type { HandleCallbacks } from './options.js';

/** `onRead` is not here: it is a standing consumer. */
export type CallbackName = Exclude<keyof HandleCallbacks, 'onRead'>;

/** A user's callback, and the async context in which it was registered. */
export class Listener<Arguments extends unknown[]> extends Context {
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

export type Listeners = {
  [Name in CallbackName]?: Listener<Parameters<NonNullable<HandleCallbacks[Name]>>> | undefined;
};

export const NO_LISTENERS: Readonly<Listeners> = {};
