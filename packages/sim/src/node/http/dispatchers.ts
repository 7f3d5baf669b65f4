// `fetch`, `WebSocket` and every copy of undici send through one dispatcher, which they find on `globalThis`. It has a
// pool of sockets, and its module has timers. So each life gets its own, from its own copy of Node's undici.
import { createRequire } from 'node:module';
import { compileFunction } from 'node:vm';
import { currentProcess, type NodeProcess, perProcess } from '../base/node-process.js';
import { undiciSource } from '../base/private-api.js';

/** One for each version of the interface. */
const SLOTS = [1, 2].map((version) => Symbol.for(`undici.globalDispatcher.${version}`));

const ownSlots = perProcess(() => new Map<PropertyKey, object>());

/** Whether a module needs `globalOf`. */
export function usesDispatcher(source: string): boolean {
  return source.includes('undici.globalDispatcher.');
}

/** `globalThis` for a life's own copy of undici: the real one, but for the dispatcher. */
export const globalOf = perProcess((proc): object => {
  const own = ownSlots(proc);
  const isSlot = (key: PropertyKey): boolean => SLOTS.includes(key as symbol);
  // undici defines the slot as permanent, and a proxy can only agree to that if its target has it too.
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

let undici: ((...args: unknown[]) => void) | undefined;

/** As it loads, it fills the slots that it knows. */
const loadUndici = perProcess((proc) => {
  undici ??= compileFunction(undiciSource, ['module', 'exports', 'require', 'globalThis'], {
    filename: 'node:internal/deps/undici/undici',
  }) as () => void;
  const module = { exports: {} };
  undici(module, module.exports, createRequire(process.execPath), globalOf(proc));
});

function dispatcherOf(proc: NodeProcess, slot: symbol, real: object): object {
  const own = ownSlots(proc);
  if (!own.has(slot)) loadUndici(proc);
  // The program has a version of undici that Node's own does not serve.
  if (!own.has(slot)) own.set(slot, Reflect.construct(real.constructor, []));
  return own.get(slot) as object;
}

/** Passes for the dispatcher of whoever uses it. */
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

/** While any machine lives: the real dispatchers, by slot. */
const realDispatchers = new Map<symbol, object>();
let liveProcesses = 0;

/** Has the global dispatcher be each machine's own, for as long as any lives. */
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
