// A listener runs in the async context of the code that emits the event. That code can be outside the simulation, as it
// is for `process`, standard input, a MessagePort or a test's AbortSignal. The listeners are stored unchanged, so that
// a program can still list and remove them.
import { EventEmitter } from 'node:events';
import { currentProcess, type NodeProcess } from '../base/node-process.js';
import { replace, route } from '../base/patch.js';
import { kEvents } from '../base/private-api.js';
import type { ListenerEntry } from '../base/private-types.js';
import { bindTo, type Callback } from './bind.js';

type Emitter = EventEmitter & { _events: Record<string | symbol, Callback | Callback[] | undefined> };

/** For each emitter, this records which machine added each listener. */
const owners = new WeakMap<object, WeakMap<object, NodeProcess>>();

export function bindListeners(): void {
  bindEmitterListeners();
  bindTargetListeners();
}

/** These methods are called very often, so they are plain functions and not proxies. */
function bindEmitterListeners(): void {
  const { prototype } = EventEmitter;
  const { on, prependListener } = prototype;
  const recording = (add: typeof on): typeof on =>
    function addListener(this: Emitter, type, listener) {
      const result = add.call(this, type, listener);
      recordOwner(this, listener);
      return result;
    };
  // `once` and `prependOnceListener` call these.
  replace(prototype, 'on', recording(on));
  replace(prototype, 'addListener', prototype.on);
  replace(prototype, 'prependListener', recording(prependListener));
  // `process` has an `emit` of its own if a package has patched that.
  for (const owner of Object.hasOwn(process, 'emit') ? [prototype, process] : [prototype]) {
    const real: EventEmitter['emit'] = owner.emit;
    replace(owner, 'emit', function emit(this: Emitter, ...args: [string | symbol, ...unknown[]]): boolean {
      const restore = currentProcess() ? undefined : substituteListeners(this, args[0]);
      try {
        return real.apply(this, args);
      } finally {
        restore?.();
      }
    });
  }
}

function recordOwner(emitter: object, listener: object): void {
  const proc = currentProcess();
  const known = owners.get(emitter);
  if (!proc) known?.delete(listener);
  else if (known) known.set(listener, proc);
  else owners.set(emitter, new WeakMap<object, NodeProcess>().set(listener, proc));
}

/**
 * Puts bound copies of the machines' listeners for `type` where `emit` reads them. The originals are put back before
 * the first listener runs, or when the returned function is called.
 */
function substituteListeners(emitter: Emitter, type: string | symbol): (() => void) | undefined {
  const known = owners.get(emitter);
  if (!known) return undefined;
  const events = emitter._events;
  const originals = events[type];
  const listeners = [originals ?? []].flat();
  if (!listeners.some((listener) => known.has(listener))) return undefined;
  const restore = (): void => {
    if (events[type] === copies) events[type] = originals;
  };
  const copies: Callback[] = listeners.map((listener) => (...args) => {
    restore();
    const proc = known.get(listener);
    return (proc ? bindTo(proc, listener) : listener).apply(emitter, args);
  });
  events[type] = copies;
  return restore;
}

function bindTargetListeners(): void {
  route(EventTarget.prototype, 'addEventListener', function (this: object, proc, real, ...args: unknown[]) {
    const before = lastEntry(this, args[0]);
    real(...args);
    const entry = lastEntry(this, args[0]);
    // Only Node itself adds weak listeners.
    if (entry && entry !== before && entry.listener === args[1] && !entry.weak) {
      entry.callback = bindTo(proc, entry.callback);
    }
  });
}

function lastEntry(target: object | undefined, type: unknown): ListenerEntry | undefined {
  let entry: ListenerEntry | undefined = Object(target)[kEvents]?.get(String(type));
  while (entry?.next) entry = entry.next;
  return entry;
}
