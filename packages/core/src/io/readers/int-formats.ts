import { checkOneOf } from '../../runtime/index.js';
import type { Input } from './input.js';

/** The wire format of an unsigned integer. 'ber' is big-endian base 128 (Perl's `w`), and 'varint' is LEB128. */
export type IntFormat = 'u8' | 'u16be' | 'u16le' | 'u32be' | 'u32le' | 'u64be' | 'u64le' | 'ber' | 'varint';

export interface IntCoder {
  readonly name: IntFormat;
  readonly max: number;
  /** Consumes the integer and returns it, rounded above 2^53. Returns -1 if it is incomplete. */
  read(input: Input): number;
  sizeOf(value: number): number;
  /** Writes to the first `size` bytes of `target`. */
  write(value: number, target: Uint8Array, size: number): void;
}

class FixedWidth implements IntCoder {
  readonly name: IntFormat;
  readonly max: number;
  private readonly width: number;
  private readonly bigEndian: boolean;

  constructor(name: IntFormat, width: number) {
    this.name = name;
    this.max = Math.min(256 ** width - 1, Number.MAX_SAFE_INTEGER);
    this.width = width;
    this.bigEndian = name.endsWith('be');
  }

  read(input: Input): number {
    const { bytes, start } = input;
    const end = start + this.width;
    if (end > input.end) return -1;
    let value = 0;
    if (this.bigEndian) for (let at = start; at < end; at++) value = value * 256 + (bytes[at] as number);
    else for (let at = end - 1; at >= start; at--) value = value * 256 + (bytes[at] as number);
    input.start = end;
    return value;
  }

  sizeOf(): number {
    return this.width;
  }

  write(value: number, target: Uint8Array, size: number): void {
    for (let digit = 0, left = value; digit < size; digit++, left = Math.floor(left / 256)) {
      target[this.bigEndian ? size - 1 - digit : digit] = left % 256;
    }
  }
}

/** Ten base-128 digits are enough for 64 bits. */
const MAX_DIGITS = 10;

/** An integer with seven bits in each byte, and the eighth bit set in all bytes but the last. */
class Base128 implements IntCoder {
  readonly name: 'ber' | 'varint';
  readonly max = Number.MAX_SAFE_INTEGER;

  constructor(name: 'ber' | 'varint') {
    this.name = name;
  }

  read(input: Input): number {
    let value = 0;
    for (let digit = 0, scale = 1; digit < input.length; digit++, scale *= 128) {
      const byte = input.bytes[input.start + digit] as number;
      value = this.name === 'ber' ? value * 128 + (byte & 0x7f) : value + (byte & 0x7f) * scale;
      if (byte < 0x80) {
        input.start += digit + 1;
        return value;
      }
      if (digit + 1 === MAX_DIGITS) throw input.malformed(`a ${this.name} of at most ${MAX_DIGITS} bytes`, MAX_DIGITS);
    }
    return -1;
  }

  sizeOf(value: number): number {
    let size = 1;
    for (let bound = 128; value >= bound; bound *= 128) size++;
    return size;
  }

  write(value: number, target: Uint8Array, size: number): void {
    for (let digit = 0, left = value; digit < size; digit++, left = Math.floor(left / 128)) {
      const at = this.name === 'ber' ? size - 1 - digit : digit;
      target[at] = (left % 128) | (at < size - 1 ? 0x80 : 0);
    }
  }
}

const CODERS: readonly IntCoder[] = [
  new FixedWidth('u8', 1),
  new FixedWidth('u16be', 2),
  new FixedWidth('u16le', 2),
  new FixedWidth('u32be', 4),
  new FixedWidth('u32le', 4),
  new FixedWidth('u64be', 8),
  new FixedWidth('u64le', 8),
  new Base128('ber'),
  new Base128('varint'),
];
const NAMES = CODERS.map((coder) => coder.name);

export function intCoder(format: IntFormat): IntCoder {
  checkOneOf('format', format, NAMES);
  return CODERS[NAMES.indexOf(format)] as IntCoder;
}
