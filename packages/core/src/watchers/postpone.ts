import { checkFunction } from '../base/arguments.js';
import { currentBackend } from '../choice/current.js';
import { postponeOn } from '../loop/postponed.js';

/** Calls back once, before the loop next waits: first in, first out. */
export function postpone(callback: () => void): void {
  checkFunction('callback', callback);
  postponeOn(currentBackend().loop, callback);
}
