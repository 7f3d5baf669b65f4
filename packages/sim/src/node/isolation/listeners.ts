// A listener runs in the async context of the code that emits the event. That code can be outside the simulation, as it
// is for `process`, standard input, a MessagePort or a test's AbortSignal. The listeners are stored unchanged, so that
// a program can still list and remove them.
import { EventEmitter } from 'node:events';
import { currentProcess, NodeProcess } from '../base/node-process.js';
import { replace, route } from '../base/patch.js';
import { kEvents } from '../base/private-api.js';
import type { ListenerEntry } from '../base/private-types.js';
import { bindTo, type Callback } from './bind.js';

type Emitter = EventEmitter & {
  _events: Record<string | symbol, Callback | Callback[] | undefined>;
  _eventsCount: number;
};

/**
 * For each emitter, this records which machine added each listener. Nearly always one machine has added them all, and
 * then it holds only that machine.
 */
const owners = new WeakMap<object, NodeProcess | WeakMap<object, NodeProcess>>();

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
      if (typeof listener === 'function') recordOwner(this, listener);
      return add.call(this, type, listener);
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

/** Call this before the listener is added. */
function recordOwner(emitter: Emitter, listener: object): void {
  const proc = currentProcess();
  const known = owners.get(emitter);
  if (known === proc) return;
  if (proc && !emitter._eventsCount) {
    owners.set(emitter, proc);
    return;
  }
  const byListener = known instanceof WeakMap ? known : listOwners(emitter, known);
  owners.set(emitter, byListener);
  if (proc) byListener.set(listener, proc);
  else byListener.delete(listener);
}

/** Attributes all present listeners of `emitter` to `owner`. */
function listOwners({ _events: events }: Emitter, owner: NodeProcess | undefined): WeakMap<object, NodeProcess> {
  if (!owner) return new WeakMap();
  const listeners = Reflect.ownKeys(events ?? {}).flatMap((type) => events[type] ?? []);
  return new WeakMap(listeners.map((listener) => [listener, owner]));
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
  const ownerOf = (listener: Callback): NodeProcess | undefined =>
    known instanceof NodeProcess ? known : known.get(listener);
  if (!listeners.some(ownerOf)) return undefined;
  const restore = (): void => {
    if (events[type] === copies) events[type] = originals;
  };
  const copies: Callback[] = listeners.map((listener) => (...args) => {
    restore();
    const proc = ownerOf(listener);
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
