import { AnyEventError } from '@anyevent/core/backend';

/** A thrown value in transit between threads. A structured clone of an error loses `name`, `code` and other fields. */
export type PackedValue = { value: unknown } | { items: PackedValue[] } | PackedError;

interface PackedError {
  /** The name of the error's built-in class. */
  base: string;
  fields: [key: string, value: PackedValue, enumerable: boolean][];
}

const BASES = [TypeError, RangeError, SyntaxError, ReferenceError, EvalError, URIError];

export function unpack(packed: PackedValue, seen = new Map<PackedError, Error>()): unknown {
  if ('value' in packed) return packed.value;
  if ('items' in packed) return packed.items.map((item) => unpack(item, seen));
  const known = seen.get(packed);
  if (known) return known;
  const error = createEmptyError(packed);
  seen.set(packed, error);
  for (const [key, field, enumerable] of packed.fields) {
    const value = unpack(field, seen);
    if (key === 'name' && value === error.name) continue;
    Object.defineProperty(error, key, { value, enumerable, writable: true, configurable: true });
  }
  return error;
}

function createEmptyError({ base, fields }: PackedError): Error {
  if (fields.some(([key, field]) => key === 'name' && 'value' in field && field.value === 'AnyEventError')) {
    return new AnyEventError('EIO', '');
  }
  return base === 'AggregateError' ? new AggregateError([]) : new (BASES.find(({ name }) => name === base) ?? Error)();
}
