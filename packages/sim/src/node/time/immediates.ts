import timers from 'node:timers';
import type { NodeProcess } from '../base/node-process.js';
import { onResource, wrap } from '../base/patch.js';
import { immediatePrototype } from '../base/private-api.js';
import type { ImmediateInternals } from '../base/private-types.js';

/** The immediates of machines whose callback has yet to run. */
const waiting = new WeakMap<ImmediateInternals, VirtualImmediate>();

/** An Immediate cannot be kept out of Node's queue. It passes through empty, and its callback waits for the machine. */
class VirtualImmediate {
  referenced = true;
  private readonly proc: NodeProcess;
  private readonly immediate: ImmediateInternals;

  constructor(proc: NodeProcess, immediate: ImmediateInternals) {
    this.proc = proc;
    this.immediate = immediate;
    const { _onImmediate: callback, _argv: args = [] } = immediate;
    let passed = false;
    immediate._onImmediate = () => {
      passed = true;
    };
    waiting.set(immediate, this);
    proc.later('check', () => {
      const cleared = !waiting.has(immediate) || (immediate._destroyed && !passed);
      this.forget();
      if (!cleared) Reflect.apply(callback, immediate, args);
    });
  }

  setReferenced(referenced: boolean): void {
    if (referenced !== this.referenced) this.proc.countUnreferenced(referenced ? -1 : 1);
    this.referenced = referenced;
  }

  forget(): void {
    this.setReferenced(true);
    waiting.delete(this.immediate);
  }
}

export function simulateImmediates(): void {
  onResource('Immediate', (proc, immediate: ImmediateInternals) => new VirtualImmediate(proc, immediate));

  // After an Immediate has passed through the queue, Node would ignore the calls below.
  for (const owner of [globalThis, timers]) {
    wrap(owner, 'clearImmediate', (real, immediate: ImmediateInternals) => {
      waiting.get(immediate)?.forget();
      real(immediate);
    });
  }
  wrap(immediatePrototype, Symbol.dispose, function (this: ImmediateInternals, real) {
    waiting.get(this)?.forget();
    real();
  });
  for (const name of ['ref', 'unref']) {
    wrap(immediatePrototype, name, function (this: ImmediateInternals, real) {
      waiting.get(this)?.setReferenced(name === 'ref');
      return real();
    });
  }
  wrap(immediatePrototype, 'hasRef', function (this: ImmediateInternals, real) {
    return waiting.get(this)?.referenced ?? real();
  });
}
