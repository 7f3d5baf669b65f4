import type { Bytes } from '../base/bytes.js';
import type { Input } from './input.js';
import { type IntCoder, type IntFormat, intCoder } from './int-formats.js';
import { type Codec, MORE, type More, Parser } from './parser.js';
import { toPayload } from './payload.js';

class LengthPrefixedCodec extends Parser<Bytes> {
  private readonly coder: IntCoder;

  constructor(coder: IntCoder) {
    super();
    this.coder = coder;
  }

  parse(input: Input): Bytes | More {
    const length = this.coder.read(input);
    if (length < 0) return MORE;
    if (length <= input.length) return input.consume(length);
    input.expect(length);
    input.state = length;
    return MORE;
  }

  expected(input: Input): string {
    return `a ${this.coder.name} length and ${input.state === undefined ? 'that many' : `its ${input.state}`} bytes`;
  }

  encode(value: Uint8Array | string): Uint8Array {
    const { coder } = this;
    const payload = toPayload(value);
    if (payload.length > coder.max) {
      throw new RangeError(`value has ${payload.length} bytes, but a ${coder.name} length counts to ${coder.max}`);
    }
    const size = coder.sizeOf(payload.length);
    const frame = new Uint8Array(size + payload.length);
    coder.write(payload.length, frame, size);
    frame.set(payload, size);
    return frame;
  }
}

/** A length, and then that many bytes. A string is written as UTF-8. */
export function lengthPrefixed(format: IntFormat): Codec<Bytes, Uint8Array | string> {
  return new LengthPrefixedCodec(intCoder(format));
}
