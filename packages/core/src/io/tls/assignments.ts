const watched = new WeakMap<object, { listeners: Set<() => void>; restorers: (() => void)[] }>();

/**
 * Calls `listener` during each assignment to one of these properties, until the returned function is called. Meanwhile
 * the properties are accessors. Properties that are inherited, sealed or already accessors are not watched.
 *
 * The manual promises that assigning a certificate renews it. uWS picks a connection's certificate before it runs any
 * JavaScript, so its next client would otherwise get the old one. No other backend uses this function.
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

/** Replaces a property with an accessor. Returns a function that restores the property. */
function intercept(target: object, name: string, notify: () => void): (() => void) | undefined {
  const original = Object.getOwnPropertyDescriptor(target, name);
  if (name in target && !original?.writable) return undefined;
  let value: unknown = original?.value;
  let exists = original !== undefined;
  const plain = (each: unknown): PropertyDescriptor => {
    return { value: each, writable: true, enumerable: original?.enumerable ?? true, configurable: true };
  };
  function set(this: object, assigned: unknown): void {
    // An object that inherits from the target gets its own property, as it would without the accessor.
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
