import type { Bytes } from '@anyevent/core';
import { decode } from './read/decoder.js';
import type { Dialect } from './wire/dialect.js';
import { Scanner, type SizeLimit } from './wire/scanner.js';
import { ItemBuilder } from './write/item-builder.js';
import { serialize } from './write/serializer.js';

const ANY_SIZE: SizeLimit = { expect: (): void => {} };

/** Encodes `value`. Throws instead of writing anything that the same dialect's reader would reject. */
export function encode(value: unknown, dialect: Dialect): Bytes {
  const builder = new ItemBuilder(dialect);
  const bytes = serialize(builder.build(value), builder.repeated);
  const refusal = (error: unknown): string =>
    `${dialect.name}() cannot write what its reader would refuse: ${(error as Error).message}`;
  try {
    new Scanner().scan(bytes, ANY_SIZE);
  } catch (error) {
    throw new RangeError(refusal(error));
  }
  try {
    if (builder.hasUncheckedTag) decode(bytes, dialect);
  } catch (error) {
    throw new TypeError(refusal(error));
  }
  return bytes;
}
