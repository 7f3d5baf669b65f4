import type { ErrorClass } from '../wire/tags.js';
import { quote } from './quote.js';

/** Adds a property. Returns false, and changes nothing, if the object already has it. */
export function addProperty(object: object, key: string, value: unknown, enumerable = true): boolean {
  if (enumerable && !(key in object)) (object as Record<string, unknown>)[key] = value;
  else if (Object.hasOwn(object, key)) return false;
  // Assigning to an inherited name would run its setter, and that of `__proto__` replaces the prototype.
  else Object.defineProperty(object, key, { value, writable: true, enumerable, configurable: true });
  return true;
}

/** Creates an error with no own properties, not even a stack. */
export function blankError(Type: ErrorClass): Error {
  const error: Error = Reflect.construct(Error, [], Type);
  for (const key of Object.getOwnPropertyNames(error)) Reflect.deleteProperty(error, key);
  return error;
}

export function repeatedKey(key: unknown): Error {
  return new Error(`expected distinct keys in a map, got ${quote(key)} twice`);
}
