import { AnyEventError, checkInteger, checkOneOf } from '../../runtime/index.js';
import type { Input } from './input.js';
import { type Codec, MORE, type More, Parser } from './parser.js';

const WIDTHS = { i8: 1, i16be: 2, i16le: 2, i32be: 4, i32le: 4, i64be: 8, i64le: 8 } as const;
const NAMES = Object.keys(WIDTHS);

/**
 * Two's complement: a negative n has the inverted bytes of -1 - n. Working that way stays exact, where subtracting
 * 2^64 from the unsigned value would not.
 */
class IntCodec extends Parser<number> {
  private readonly name: string;
  private readonly width: number;
  private readonly bigEndian: boolean;
  private readonly min: number;
  private readonly max: number;

  constructor(name: string, width: number) {
    super();
    this.name = name;
    this.width = width;
    this.bigEndian = name.endsWith('be');
    const half = 256 ** width / 2;
    this.min = Math.max(-half, Number.MIN_SAFE_INTEGER);
    this.max = Math.min(half - 1, Number.MAX_SAFE_INTEGER);
  }

  parse(input: Input): number | More {
    const { bytes, start } = input;
    if (input.length < this.width) return MORE;
    const inversion = (bytes[start + this.offsetOf(0)] as number) >= 0x80 ? 0xff : 0;
    let magnitude = 0;
    for (let digit = 0; digit < this.width; digit++) {
      magnitude = magnitude * 256 + ((bytes[start + this.offsetOf(digit)] as number) ^ inversion);
    }
    input.start += this.width;
    const value = inversion ? -1 - magnitude : magnitude;
    if (Number.isSafeInteger(value)) return value;
    throw new AnyEventError('EBADMSG', `expected ${this.expected()} between -2^53 and 2^53, but got about ${value}`);
  }

  expected(): string {
    return `an ${this.name} integer`;
  }

  encode(value: number): Uint8Array {
    checkInteger('value', value, this.min, this.max);
    const bytes = new Uint8Array(this.width);
    const inversion = value < 0 ? 0xff : 0;
    let left = inversion ? -1 - value : value;
    for (let digit = this.width - 1; digit >= 0; digit--, left = Math.floor(left / 256)) {
      bytes[this.offsetOf(digit)] = (left % 256) ^ inversion;
    }
    return bytes;
  }

  /** Returns a byte's offset on the wire. Digit 0 is the most significant. */
  private offsetOf(digit: number): number {
    return this.bigEndian ? digit : this.width - 1 - digit;
  }
}

/** Reads and writes a two's complement integer. A value that a JavaScript number cannot hold exactly is EBADMSG. */
export function int(format: 'i8' | 'i16be' | 'i16le' | 'i32be' | 'i32le' | 'i64be' | 'i64le'): Codec<number> {
  checkOneOf('format', format, NAMES);
  return new IntCodec(format, WIDTHS[format]);
}
