import { type Codec, type Need, reader } from '@anyevent/core';
import { decode } from './read/decoder.js';
import { Scanner } from './wire/scanner.js';
import type { Dialect } from './wire/tags.js';
import { encode } from './write/encoder.js';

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

/** Back-to-back plain CBOR items (RFC 8949, RFC 8742). */
export function cbor<T = unknown>(): Codec<T> {
  return codec('cbor');
}

/** JavaScript values whole (Map, Set, Date, BigInt, typed arrays, cycles): the role of Perl's Storable. */
export function structured<T = unknown>(): Codec<T> {
  return codec('structured');
}
