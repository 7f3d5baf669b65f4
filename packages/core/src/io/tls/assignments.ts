const watched = new WeakMap<object, { listeners: Set<() => void>; restorers: (() => void)[] }>();

/**
 * Calls `listener` inside each assignment to one of these properties, until the returned function is called. For that time
 * they are accessors. Assignments to properties that are inherited, sealed or already accessors are missed.
 *
 * The manual promises that a certificate is renewed by assigning it. uWS picks a connection's certificate before it runs
 * any JavaScript, so without this its next client would get the old one. No other backend asks for it.
 */
export function watchAssignments(target: object, names: readonly string[], listener: () => void): () => void {
  const listeners = watched.get(target)?.listeners ?? new Set();
  const notify = (): void => {
    for (const each of listeners) each();
  };
  if (!watched.has(target)) {
    watched.set(target, { listeners, restorers: names.flatMap((name) => intercept(target, name, notify) ?? []) });
  }
  listeners.add(listener);
  return () => {
    if (!listeners.delete(listener) || listeners.size > 0) return;
    for (const restore of watched.get(target)?.restorers ?? []) restore();
    watched.delete(target);
  };
}

/** Returns the way to undo it. */
function intercept(target: object, name: string, notify: () => void): (() => void) | undefined {
  const original = Object.getOwnPropertyDescriptor(target, name);
  if (name in target && !original?.writable) return undefined;
  let value: unknown = original?.value;
  let exists = original !== undefined;
  const plain = (each: unknown): PropertyDescriptor => {
    return { value: each, writable: true, enumerable: original?.enumerable ?? true, configurable: true };
  };
  function set(this: object, assigned: unknown): void {
    // An object that inherits from the target gets a property of its own, as it would without this.
    if (Object.prototype.isPrototypeOf.call(target, this)) {
      Reflect.defineProperty(this, name, plain(assigned));
      return;
    }
    value = assigned;
    if (!exists) Reflect.defineProperty(target, name, { enumerable: true });
    exists = true;
    notify();
  }
  if (!Reflect.defineProperty(target, name, { get: () => value, set, configurable: true })) return undefined;
  return () => {
    if (Object.getOwnPropertyDescriptor(target, name)?.set !== set) return;
    if (exists) Reflect.defineProperty(target, name, plain(value));
    else Reflect.deleteProperty(target, name);
  };
}
