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
  // In a box, because `undefined` is a CBOR value and also how a step says "wait".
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

/** Back-to-back plain CBOR items (RFC 8949, RFC 8742). */
export function cbor<T = unknown>(options?: {
  /** With 'bytes', a byte-string key stays bytes, so its map is a Map. The default, 'text', is how Perl writes keys. */
  byteKeys?: 'text' | 'bytes' | undefined;
}): Codec<T> {
  checkOptions('options', options, { byteKeys: checkByteKeys });
  return codec({ name: 'cbor', knownTags: PLAIN_TAGS, byteKeys: options?.byteKeys ?? 'text' });
}

/** JavaScript values whole (Map, Set, Date, BigInt, typed arrays, cycles): the role of Perl's Storable. */
export function structured<T = unknown>(): Codec<T> {
  return codec({ name: 'structured', knownTags: STRUCTURED_TAGS, byteKeys: 'text' });
}
