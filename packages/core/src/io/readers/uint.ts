import { AnyEventError, checkInteger } from '../../runtime/index.js';
import type { Input } from './input.js';
import { type IntCoder, type IntFormat, intCoder } from './int-formats.js';
import { type Codec, MORE, type More, Parser } from './parser.js';

class UintCodec extends Parser<number> {
  private readonly coder: IntCoder;

  constructor(coder: IntCoder) {
    super();
    this.coder = coder;
  }

  parse(input: Input): number | More {
    const value = this.coder.read(input);
    if (value <= this.coder.max) return value < 0 ? MORE : value;
    throw new AnyEventError('EBADMSG', `expected ${this.expected()} below 2^53, but got about ${value}`);
  }

  expected(): string {
    return `a ${this.coder.name} integer`;
  }

  encode(value: number): Uint8Array {
    checkInteger('value', value, 0, this.coder.max);
    const bytes = new Uint8Array(this.coder.sizeOf(value));
    this.coder.write(value, bytes, bytes.length);
    return bytes;
  }
}

/** Reads and writes an unsigned integer. A value that a JavaScript number cannot hold exactly is EBADMSG. */
export function uint(format: IntFormat): Codec<number> {
  return new UintCodec(intCoder(format));
}
