import { checkFunction } from '../base/arguments.js';
import { postponeOn } from '../loop/postponed.js';
import { currentBackend } from '../selection/current.js';

/** Calls back once, before the loop next waits: first in, first out. */
export function postpone(callback: () => void): void {
  checkFunction('callback', callback);
  postponeOn(currentBackend().loop, callback);
}
