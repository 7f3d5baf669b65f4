/**
 * Codecs that read and write CBOR values on a Handle. See docs/reference/formats.md.
 * @module
 */

import { type Codec, type Need, reader } from '@anyevent/core';
import { checkOptions } from '@anyevent/core/backend';
import { encode } from './encode.js';
import { decode } from './read/decoder.js';
import { quote } from './read/quote.js';
import type { Dialect } from './wire/dialect.js';
import { Scanner } from './wire/scanner.js';
import { PLAIN_TAGS, STRUCTURED_TAGS } from './wire/tags.js';

export { Tagged } from './wire/tagged.js';

function codec<T>(dialect: Dialect): Codec<T> {
  // The value is boxed, because `undefined` is a CBOR value and is also what a step returns to wait.
  const boxed = reader<{ value: T }, Scanner>(
    (buffer, frame) => {
      frame.state ??= new Scanner();
      const length = frame.state.scan(buffer.peek(), frame);
      return length === undefined ? undefined : { value: decode(buffer.take(length), dialect) as T };
    },
    { expected: 'a CBOR item' },
  );
  return {
    *[Symbol.iterator](): Generator<Need, T, unknown> {
      return (yield* boxed).value;
    },
    encode: (value: T): Uint8Array => encode(value, dialect),
  };
}

function checkByteKeys(name: string, value: unknown): void {
  if (value === 'text' || value === 'bytes') return;
  const Failure = typeof value === 'string' ? RangeError : TypeError;
  throw new Failure(`${name} must be 'text' or 'bytes', not ${quote(value)}`);
}

/** Reads and writes a sequence of plain CBOR items (RFC 8949, RFC 8742). */
export function cbor<T = unknown>(options?: {
  /** How byte-string keys are read. The default, 'text', suits Perl's keys. 'bytes' keeps them as bytes, in a Map. */
  byteKeys?: 'text' | 'bytes' | undefined;
}): Codec<T> {
  checkOptions('options', options, { byteKeys: checkByteKeys });
  return codec({ name: 'cbor', knownTags: PLAIN_TAGS, byteKeys: options?.byteKeys ?? 'text' });
}

/** Reads and writes JavaScript values as CBOR, preserving Map, Set, Date, BigInt, typed arrays and cycles. */
export function structured<T = unknown>(): Codec<T> {
  return codec({ name: 'structured', knownTags: STRUCTURED_TAGS, byteKeys: 'text' });
}
