// `fetch`, `WebSocket` and every copy of undici send through one dispatcher, which they find on `globalThis`. The
// dispatcher has a socket pool and its module has timers, so each process gets its own.
import { currentProcess, type NodeProcess, perProcess } from '../base/node-process.js';
import { createDispatcher } from './undici.js';

/** There is one global symbol for each version of the dispatcher interface. */
const SLOTS = [1, 2].map((version) => Symbol.for(`undici.globalDispatcher.${version}`));

const ownSlots = perProcess(() => new Map<PropertyKey, object>());

/** Whether `key` is a property of `globalThis` that holds a dispatcher. */
export function isSlot(key: PropertyKey): boolean {
  return SLOTS.includes(key as symbol);
}

/** Returns `globalThis` for a process's own copy of undici. Only the dispatcher differs from the real global object. */
export const globalOf = perProcess((proc): object => {
  const own = ownSlots(proc);
  // undici defines the slot as non-configurable, which a proxy allows only if its target has the property too.
  return new Proxy(Object.create(null), {
    has: (_, key) => (isSlot(key) ? own.has(key) : key in globalThis),
    get: (_, key) => (isSlot(key) ? own.get(key) : Reflect.get(globalThis, key)),
    set: (_, key, value) => (isSlot(key) ? Boolean(own.set(key, value)) : Reflect.set(globalThis, key, value)),
    defineProperty(target, key, descriptor): boolean {
      if (isSlot(key)) own.set(key, descriptor.value);
      else Reflect.defineProperty(globalThis, key, descriptor);
      return Reflect.defineProperty(target, key, descriptor);
    },
  });
});

function dispatcherOf(proc: NodeProcess, slot: symbol, real: object): object {
  const own = ownSlots(proc);
  if (!own.has(slot)) createDispatcher(proc, globalOf(proc));
  // The program uses a version of the interface that Node's own undici does not provide.
  if (!own.has(slot)) own.set(slot, Reflect.construct(real.constructor, []));
  return own.get(slot) as object;
}

/** Returns a proxy that forwards to the dispatcher of the calling process. */
function dispatcherProxy(slot: symbol, real: object): object {
  const target = (proc = currentProcess()): object => (proc ? dispatcherOf(proc, slot, real) : real);
  return new Proxy(real, {
    get(_, key): unknown {
      const dispatcher = target();
      const value: unknown = Reflect.get(dispatcher, key);
      return typeof value === 'function' && key !== 'constructor' ? value.bind(dispatcher) : value;
    },
    set: (_, key, value) => Reflect.set(target(), key, value),
  });
}

/** The real dispatchers by slot, saved while any simulated process is alive. */
const realDispatchers = new Map<symbol, object>();
let liveProcesses = 0;

/** Makes the global dispatcher specific to each process, for as long as any process is alive. */
export function installDispatchers(proc: NodeProcess): void {
  // Node's undici fills the slot when it loads, which must not happen on a machine.
  if (liveProcesses++ === 0) void globalThis.Response;
  for (const slot of SLOTS) {
    const real: object | undefined = Reflect.get(globalThis, slot);
    if (!real || realDispatchers.has(slot)) continue;
    realDispatchers.set(slot, real);
    Reflect.set(globalThis, slot, dispatcherProxy(slot, real));
  }
  proc.onExit(() => {
    if (--liveProcesses > 0) return;
    for (const [slot, real] of realDispatchers) Reflect.set(globalThis, slot, real);
    realDispatchers.clear();
  });
}
