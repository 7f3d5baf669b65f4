import { type Bytes, checkBoolean, checkOptions } from '../../runtime/index.js';
import type { Input } from './input.js';
import { type IntCoder, type IntFormat, intCoder } from './int-formats.js';
import { type Codec, MORE, type More, Parser } from './parser.js';
import { toPayload } from './payload.js';

class LengthPrefixedCodec extends Parser<Bytes> {
  private readonly coder: IntCoder;
  private readonly includesPrefix: boolean;

  constructor(coder: IntCoder, includesPrefix: boolean) {
    super();
    this.coder = coder;
    this.includesPrefix = includesPrefix;
  }

  parse(input: Input): Bytes | More {
    const length = this.includesPrefix ? this.readTotal(input) : this.coder.read(input);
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
    let size = coder.sizeOf(payload.length);
    // Including its own size can make a variable-width length one byte longer.
    if (this.includesPrefix) size = coder.sizeOf(payload.length + size);
    const counted = this.includesPrefix ? size + payload.length : payload.length;
    if (counted > coder.max) {
      const limit = `${coder.max}${this.includesPrefix ? ', itself included' : ''}`;
      throw new RangeError(`value has ${payload.length} bytes, but a ${coder.name} length counts to ${limit}`);
    }
    const frame = new Uint8Array(size + payload.length);
    coder.write(counted, frame, size);
    frame.set(payload, size);
    return frame;
  }

  /** Reads a length that includes its own size. Returns how many bytes follow it, or -1 if it is incomplete. */
  private readTotal(input: Input): number {
    const { start } = input;
    const total = this.coder.read(input);
    if (total < 0) return -1;
    const size = input.start - start;
    if (total >= size) return total - size;
    input.start = start;
    throw input.malformed(`a ${this.coder.name} length of at least ${size}, as it counts itself`, size);
  }
}

/** Reads and writes a length followed by that many bytes. A string is written as UTF-8. */
export function lengthPrefixed(
  format: IntFormat,
  options?: {
    /** Whether the length includes its own bytes, as in PostgreSQL's protocol. The default is false. */
    includesPrefix?: boolean | undefined;
  },
): Codec<Bytes, Uint8Array | string> {
  const coder = intCoder(format);
  checkOptions('options', options, { includesPrefix: checkBoolean });
  return new LengthPrefixedCodec(coder, options?.includesPrefix ?? false);
}
