import { type Bytes, concat, toBytes } from '../../runtime/index.js';
import type { Input } from './input.js';
import { type Codec, MORE, type More, Parser } from './parser.js';
import { toPayload } from './payload.js';

const ZERO = 0x30;
const COLON = 0x3a;
const COMMA = 0x2c;

class NetstringCodec extends Parser<Bytes> {
  parse(input: Input): Bytes | More {
    const { bytes, start } = input;
    let length = 0;
    for (let digits = 0; digits < input.length; digits++) {
      const byte = bytes[start + digits] as number;
      if (byte === COLON && digits > 0) return this.payload(input, digits + 1, length);
      if (byte < ZERO || byte > ZERO + 9 || (digits === 1 && length === 0)) {
        throw input.malformed("a netstring's length: digits with no leading zero, then a colon", digits + 1);
      }
      length = length * 10 + byte - ZERO;
      input.expect(length);
    }
    return MORE;
  }

  expected(input: Input): string {
    return input.state === undefined ? 'a netstring' : `a netstring of ${input.state} bytes`;
  }

  encode(value: Uint8Array | string): Uint8Array {
    const payload = toPayload(value);
    return concat([toBytes(`${payload.length}:`), payload, Uint8Array.of(COMMA)]);
  }

  private payload(input: Input, offset: number, length: number): Bytes | More {
    const size = offset + length + 1;
    input.expect(size);
    input.state = length;
    if (input.length < size) return MORE;
    if (input.bytes[input.start + size - 1] !== COMMA) {
      throw input.malformed(`a comma after a netstring's ${length} bytes`, size);
    }
    const frame = input.view(input.start + offset, length);
    input.start += size;
    return frame;
  }
}

/** Reads and writes netstrings, such as `5:hello,`. A string is written as UTF-8. */
export function netstring(): Codec<Bytes, Uint8Array | string> {
  return new NetstringCodec();
}
