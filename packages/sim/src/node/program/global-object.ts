import type { NodeProcess } from '../base/node-process.js';
import { globalOf, isSlot } from '../http/dispatchers.js';
import { overlay } from './overlay.js';

/**
 * Returns a program's `globalThis`. It shows the real globals, and keeps for itself those that the program adds, replaces
 * or deletes. `initial` holds the globals that are the program's own from the start.
 */
export function createGlobalObject(proc: NodeProcess, initial: Record<string, unknown>): object {
  const own: object = Object.create(Object.getPrototypeOf(globalThis));
  const deleted = new Set<PropertyKey>();
  const isOwn = (key: PropertyKey): boolean => Object.hasOwn(own, key) || deleted.has(key);
  /** The object that has the property, if the program's own does not. */
  const fallback = (key: PropertyKey): object => (isSlot(key) ? globalOf(proc) : globalThis);
  const claim = (key: PropertyKey): void => {
    // This makes the variable of that name refer to the program's property.
    if (typeof key === 'string') overlay(proc, globalThis, key, own);
  };
  /** A real global appears as a plain value, so that changing it never calls one of Node's setters. */
  const describe = (key: PropertyKey): PropertyDescriptor | undefined => {
    if (isOwn(key)) return Reflect.getOwnPropertyDescriptor(own, key);
    const real = isSlot(key) ? undefined : Reflect.getOwnPropertyDescriptor(globalThis, key);
    const value: unknown = real && Reflect.get(globalThis, key);
    // An accessor with no value is the overlay for another program's property.
    if (!real || (real.get && value === undefined)) return undefined;
    return { value, writable: real.writable ?? true, enumerable: real.enumerable ?? false, configurable: true };
  };
  const define = (key: PropertyKey, descriptor: PropertyDescriptor): boolean => {
    const current = describe(key);
    if (current && !isOwn(key)) Object.defineProperty(own, key, current);
    if (!Reflect.defineProperty(own, key, descriptor)) return false;
    if (isSlot(key)) Reflect.set(globalOf(proc), key, descriptor.value);
    claim(key);
    return true;
  };

  const global: object = new Proxy(own, {
    get: (_, key) => (isOwn(key) && !isSlot(key) ? Reflect.get(own, key, global) : Reflect.get(fallback(key), key)),
    has: (_, key) => describe(key) !== undefined || key in own || (isSlot(key) && key in globalOf(proc)),
    // This calls a setter of the program's, or else the traps for describing and defining.
    set: (_, key, value) => Reflect.set(own, key, value, global),
    defineProperty: (_, key, descriptor) => define(key, descriptor),
    getOwnPropertyDescriptor: (_, key) => describe(key),
    deleteProperty(_, key): boolean {
      if (!Reflect.deleteProperty(own, key)) return false;
      deleted.add(key);
      claim(key);
      return true;
    },
    ownKeys: () => [...new Set([...Reflect.ownKeys(globalThis), ...Reflect.ownKeys(own)])].filter(describe),
  });
  const changeable = { writable: true, configurable: true };
  Object.defineProperties(own, {
    globalThis: { ...changeable, value: global },
    global: { ...changeable, value: global, enumerable: true },
    Reflect: { ...changeable, value: copyReflect() },
  });
  for (const [key, value] of Object.entries(initial)) define(key, { value });
  return global;
}

/** reflect-metadata keeps its registry on `Reflect`, where it would hold every start of a program in memory. */
function copyReflect(): object {
  const standard = Object.entries(Object.getOwnPropertyDescriptors(Reflect)).filter(
    ([name]) => !/metadata|decorate/i.test(name),
  );
  return Object.defineProperties({}, { ...Object.fromEntries(standard), [Symbol.toStringTag]: { value: 'Reflect' } });
}
