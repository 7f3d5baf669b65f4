// Node's own code, and code that a program evaluates, reads the real `globalThis` and the real `process`. While a program
// has its own value for a property of those, the property is an accessor that gives each caller its own value.
import { currentProcess, type NodeProcess, outside } from '../base/node-process.js';

interface Overlay {
  /** For each process, the object that holds its value under the same key. */
  readonly holders: Map<NodeProcess, object>;
  remove(): void;
}

const overlays = new Map<object, Map<PropertyKey, Overlay>>();

/** Until `proc` ends, its code finds `holder[key]` at `owner[key]`. All other code is unaffected. */
export function overlay(proc: NodeProcess, owner: object, key: string, holder: object): void {
  if (!proc.alive) return;
  const ofOwner = overlays.get(owner) ?? new Map<PropertyKey, Overlay>();
  overlays.set(owner, ofOwner);
  const { holders, remove } = ofOwner.get(key) ?? install(owner, key);
  if (holders.has(proc)) return;
  ofOwner.set(key, { holders, remove });
  holders.set(proc, holder);
  proc.onExit(() => {
    holders.delete(proc);
    if (holders.size > 0) return;
    ofOwner.delete(key);
    remove();
  });
}

function install(owner: object, key: string): Overlay {
  const holders = new Map<NodeProcess, object>();
  // Some of Node's globals redefine themselves when they are first read, which would remove the accessor.
  if (owner === globalThis) outside(() => Reflect.get(owner, key));
  const original = Object.getOwnPropertyDescriptor(owner, key);
  /** Holds the property for all other code. */
  const shared: object = Object.create(Object.getPrototypeOf(owner), original ? { [key]: original } : {});
  const get = (): unknown => {
    const holder = holders.get(currentProcess() as NodeProcess);
    return holder ? Reflect.get(holder, key) : Reflect.get(shared, key, owner);
  };
  const set = (value: unknown): void => {
    const holder = holders.get(currentProcess() as NodeProcess);
    if (holder) Reflect.set(holder, key, value);
    else if (original?.set) original.set.call(owner, value);
    else Reflect.set(shared, key, value);
  };
  Reflect.defineProperty(owner, key, { get, set, configurable: true, enumerable: original?.enumerable ?? false });
  return {
    holders,
    remove(): void {
      // Other code may have redefined the property meanwhile.
      if (Object.getOwnPropertyDescriptor(owner, key)?.get !== get) return;
      const descriptor = Object.getOwnPropertyDescriptor(shared, key);
      if (descriptor) Object.defineProperty(owner, key, descriptor);
      else Reflect.deleteProperty(owner, key);
    },
  };
}
