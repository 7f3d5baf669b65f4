import { createHook } from 'node:async_hooks';
import { syncBuiltinESMExports } from 'node:module';
import { AnyEventError } from '@anyevent/core/backend';
import { currentProcess, type NodeProcess, outside } from './node-process.js';

/** The function that was patched, bound to the receiver of the call. */
export type Real = (...args: unknown[]) => unknown;

const patches: { owner: object; key: PropertyKey; original: unknown; replacement: unknown }[] = [];
let exportsAreStale = false;

/** Replaces a property and keeps its flags. An inherited property is shadowed. */
export function replace(owner: object, key: PropertyKey, replacement: unknown): void {
  patches.push({ owner, key, original: Reflect.get(owner, key), replacement });
  define(owner, key, replacement);
}

function define(owner: object, key: PropertyKey, value: unknown): void {
  Object.defineProperty(owner, key, { value, writable: true, configurable: true });
  exportsAreStale = true;
}

/** Reapplies the patches that were undone, for example by a test's fake timers, and updates named imports. */
export function restorePatches(): void {
  for (const { owner, key, original, replacement } of patches) {
    if (original !== replacement && Reflect.get(owner, key) === original) define(owner, key, replacement);
  }
  if (exportsAreStale) syncBuiltinESMExports();
  exportsAreStale = false;
}

/** Sends every call of a method to `around`. The method keeps its name and its properties. */
export function wrap<Self, Args extends unknown[]>(
  owner: object,
  key: PropertyKey,
  around: (this: Self, real: Real, ...args: Args) => unknown,
): void {
  const apply = (original: Real, self: Self, args: Args): unknown =>
    around.call(self, (...given) => Reflect.apply(original, self, given), ...args);
  replace(owner, key, new Proxy(Reflect.get(owner, key), { apply }));
}

/** Sends the calls that a machine makes to `simulated`, and leaves all others alone. */
export function route<Self, Args extends unknown[]>(
  owner: object,
  key: PropertyKey,
  simulated: (this: Self, proc: NodeProcess, real: Real, ...args: Args) => unknown,
): void {
  const apply = (original: Real, self: Self, args: Args): unknown => {
    const proc = currentProcess();
    if (!proc) return Reflect.apply(original, self, args);
    return simulated.call(self, proc, (...given) => Reflect.apply(original, self, given), ...args);
  };
  replace(owner, key, new Proxy(Reflect.get(owner, key), { apply }));
}

/** Sends every `new` of a class, or of a subclass that is declared later, to `around`. Returns the replacement. */
export function wrapClass<Instance extends object>(
  owner: object,
  key: string,
  around: (real: (...args: unknown[]) => Instance, ...args: unknown[]) => Instance,
): object {
  const original = Reflect.get(owner, key);
  const replacement: object = new Proxy(original, {
    construct: (target, args, newTarget) =>
      around((...given) => Reflect.construct(target, given, newTarget === replacement ? target : newTarget), ...args),
  });
  replace(owner, key, replacement);
  replace(original.prototype, 'constructor', replacement);
  return replacement;
}

/** Sends every read of an accessor property to `around`. */
export function wrapGetter<Self, Value>(owner: object, key: string, around: (real: Value, self: Self) => Value): void {
  const getter = Object.getOwnPropertyDescriptor(owner, key)?.get;
  Object.defineProperty(owner, key, {
    get(this: Self): Value {
      return around(getter?.call(this), this);
    },
  });
}

/** `advice` is a sentence that says what to do instead. */
export function notSimulated(proc: NodeProcess, call: string, advice?: string): AnyEventError {
  const problem = `${call} is not simulated, so the machine ${proc.machine.name} cannot use it`;
  return new AnyEventError('ENOTSUP', advice ? `${problem}. ${advice}` : problem);
}

/** Makes a method throw ENOTSUP when a machine calls it. */
export function refuse(owner: object, key: string, call: string, advice?: string): void {
  route(owner, key, (proc) => {
    throw notSimulated(proc, call, advice);
  });
}

/** Returns the names of the own methods of `owner`. */
export function methodsOf(owner: object): string[] {
  return Object.entries(Object.getOwnPropertyDescriptors(owner))
    .filter(([name, { value }]) => typeof value === 'function' && /^[a-z]/.test(name) && name !== 'constructor')
    .map(([name]) => name);
}

const resourceListeners = new Map<string, ((proc: NodeProcess, resource: never) => void)[]>();
const hook = createHook({
  init(_id, type, _trigger, resource): void {
    const all = resourceListeners.get(type);
    const proc = all && currentProcess();
    if (proc) for (const listener of all) listener(proc, resource as never);
  },
  // On versions of Node that have this option, it saves a call for every promise.
  ...{ trackPromises: false },
});

/** Calls `listener` while a machine creates an async resource of this type. `listener` must not throw. */
export function onResource<Resource>(type: string, listener: (proc: NodeProcess, resource: Resource) => void): void {
  resourceListeners.set(type, [...(resourceListeners.get(type) ?? []), listener]);
  outside(() => hook.enable());
}
