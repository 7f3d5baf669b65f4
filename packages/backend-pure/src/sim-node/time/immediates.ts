import timers from 'node:timers';
import { onResource, wrap } from '../base/patch.js';
import { immediatePrototype } from '../base/private-api.js';
import type { ImmediateInside } from '../base/private-types.js';

/** Those whose callback has yet to run. */
const waiting = new WeakSet<ImmediateInside>();

/** An Immediate cannot be kept out of Node's queue. It passes through empty, and its callback waits for the machine. */
export function simulateImmediates(): void {
  onResource('Immediate', (life, immediate: ImmediateInside) => {
    const { _onImmediate: callback, _argv: args = [] } = immediate;
    let passed = false;
    immediate._onImmediate = () => {
      passed = true;
    };
    waiting.add(immediate);
    life.later('check', () => {
      const cleared = !waiting.delete(immediate) || (immediate._destroyed && !passed);
      if (!cleared) callback.apply(immediate, args);
    });
  });

  // Once it has passed through, Node would ignore these.
  for (const owner of [globalThis, timers]) {
    wrap(owner, 'clearImmediate', (real, immediate: ImmediateInside) => {
      waiting.delete(immediate);
      real(immediate);
    });
  }
  wrap(immediatePrototype, Symbol.dispose, function (this: ImmediateInside, real) {
    waiting.delete(this);
    real();
  });
}
