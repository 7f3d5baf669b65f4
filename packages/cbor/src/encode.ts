import type { Bytes } from '@anyevent/core';
import { decode } from './read/decoder.js';
import type { Dialect } from './wire/dialect.js';
import { Scanner, type SizeLimit } from './wire/scanner.js';
import { Lowering } from './write/lowering.js';
import { serialize } from './write/serializer.js';

const ANY_SIZE: SizeLimit = { expect: (): void => {} };

/** The bytes of `value`. It throws rather than write what the reader of the same dialect would refuse. */
export function encode(value: unknown, dialect: Dialect): Bytes {
  const lowering = new Lowering(dialect);
  const bytes = serialize(lowering.lower(value), lowering.repeated);
  const refusal = (error: unknown): string =>
    `${dialect.name}() cannot write what its reader would refuse: ${(error as Error).message}`;
  try {
    new Scanner().scan(bytes, ANY_SIZE);
  } catch (error) {
    throw new RangeError(refusal(error));
  }
  try {
    if (lowering.hasUncheckedTag) decode(bytes, dialect);
  } catch (error) {
    throw new TypeError(refusal(error));
  }
  return bytes;
}
