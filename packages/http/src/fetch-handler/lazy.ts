// What the lazy Request and the lazy Response have in common.

/** The method with which a lazy object builds the standard one that it stands for. */
export const TO_STANDARD = Symbol('toStandard');

interface Lazy {
  [TO_STANDARD](): object;
}

/** Returns the standard object for a lazy one, and any other value unchanged. */
export function unwrap<T>(value: T): T {
  return ((value as Partial<Lazy> | undefined)?.[TO_STANDARD]?.() as T | undefined) ?? value;
}

/** Makes `lazy` a subclass of `standard`. Each member that `lazy` does not define goes to the standard object. */
export function inheritLazily(lazy: { prototype: Lazy }, standard: { prototype: object }): void {
  const members = Object.getOwnPropertyDescriptors(standard.prototype);
  for (const [name, member] of Object.entries(members)) {
    if (Object.hasOwn(lazy.prototype, name)) continue;
    function get(this: object): unknown {
      return Reflect.get(unwrap(this), name);
    }
    function value(this: object, ...args: unknown[]): unknown {
      return Reflect.apply(member.value, unwrap(this), args);
    }
    Object.defineProperty(lazy.prototype, name, { ...member, ...(member.get ? { get } : { value }) });
  }
  Object.setPrototypeOf(lazy.prototype, standard.prototype);
}

/** A lazy object may have handed out its headers before the standard one existed. This copies later changes across. */
export function syncHeaders(from: Headers | undefined, to: Headers): void {
  if (!from || from === to) return;
  for (const name of [...to.keys()]) to.delete(name);
  for (const [name, value] of from) to.append(name, value);
}
