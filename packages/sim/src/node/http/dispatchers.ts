// `fetch`, `WebSocket` and every copy of undici send through one dispatcher, which they find on `globalThis`. It has a
// pool of sockets, and its module has timers. So each life gets its own, from its own copy of Node's undici.
import { createRequire } from 'node:module';
import { compileFunction } from 'node:vm';
import { here, type Life, perLife } from '../base/life.js';
import { undiciSource } from '../base/private-api.js';

/** One for each version of the interface. */
const SLOTS = [1, 2].map((version) => Symbol.for(`undici.globalDispatcher.${version}`));

const ownSlots = perLife(() => new Map<PropertyKey, object>());

/** Whether a module needs `globalOf`. */
export function usesDispatcher(source: string): boolean {
  return source.includes('undici.globalDispatcher.');
}

/** `globalThis` for a life's own copy of undici: the real one, but for the dispatcher. */
export const globalOf = perLife((life): object => {
  const own = ownSlots(life);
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
const loadUndici = perLife((life) => {
  undici ??= compileFunction(undiciSource, ['module', 'exports', 'require', 'globalThis'], {
    filename: 'node:internal/deps/undici/undici',
  }) as () => void;
  const module = { exports: {} };
  undici(module, module.exports, createRequire(process.execPath), globalOf(life));
});

function dispatcherOf(life: Life, slot: symbol, real: object): object {
  const own = ownSlots(life);
  if (!own.has(slot)) loadUndici(life);
  // The program has a version of undici that Node's own does not serve.
  if (!own.has(slot)) own.set(slot, Reflect.construct(real.constructor, []));
  return own.get(slot) as object;
}

/** Passes for the dispatcher of whoever uses it. */
function switchboard(slot: symbol, real: object): object {
  const target = (life = here()): object => (life ? dispatcherOf(life, slot, real) : real);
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
const displaced = new Map<symbol, object>();
let lives = 0;

/** Has the global dispatcher be each machine's own, for as long as any lives. */
export function lendDispatchers(life: Life): void {
  // Node's undici fills the slot when it loads, which must not happen on a machine.
  if (lives++ === 0) void globalThis.Response;
  for (const slot of SLOTS) {
    const real: object | undefined = Reflect.get(globalThis, slot);
    if (!real || displaced.has(slot)) continue;
    displaced.set(slot, real);
    Reflect.set(globalThis, slot, switchboard(slot, real));
  }
  life.atEnd(() => {
    if (--lives > 0) return;
    for (const [slot, real] of displaced) Reflect.set(globalThis, slot, real);
    displaced.clear();
  });
}
