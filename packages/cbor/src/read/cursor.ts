import type { Bytes } from '@anyevent/core';
import {
  argumentAt,
  BREAK,
  FALSE,
  headLength,
  INDEFINITE,
  NEGATIVE,
  NULL,
  TEXT,
  TRUE,
  UNDEFINED,
} from '../wire/head.js';
import { textOfKey } from '../wire/keys.js';
import { halfToNumber } from '../wire/numbers.js';
import { quote } from './quote.js';

const utf8 = new TextDecoder('utf-8', { fatal: true, ignoreBOM: true });

/** Up to this length, building an ASCII string by hand is cheaper than calling the decoder. */
const SHORT_TEXT = 12;

/** Reads the heads and scalars of an item. The Scanner has validated the item, so no bounds are checked. */
export class Cursor {
  /** The major type and argument of the last head. */
  major = 0;
  argument = 0;
  /** The offset of the next head. */
  offset = 0;
  private info = 0;
  private readonly source: Bytes;
  private view: DataView | undefined = undefined;

  constructor(source: Bytes) {
    this.source = source;
  }

  /** The major type of the next head, which is left unread. */
  get nextMajor(): number {
    return (this.source[this.offset] as number) >> 5;
  }

  /** Reads the next head, and returns its major type. */
  head(): number {
    const initial = this.source[this.offset] as number;
    this.major = initial >> 5;
    this.info = initial & 31;
    this.argument = argumentAt(this.source, this.offset);
    this.offset += headLength(initial);
    return this.major;
  }

  /** The number of elements or entries that the last head announced, or Infinity for an indefinite length. */
  get count(): number {
    return this.info === INDEFINITE ? Number.POSITIVE_INFINITY : this.argument;
  }

  /** Whether the array or map of the last head is non-empty. */
  get hasFirst(): boolean {
    return this.info === INDEFINITE ? this.source[this.offset] !== BREAK : this.argument > 0;
  }

  /** Returns whether there is an element at `index`. It consumes the break that ends an item of indefinite length. */
  has(index: number, count: number): boolean {
    if (count !== Number.POSITIVE_INFINITY) return index < count;
    if (this.source[this.offset] !== BREAK) return true;
    this.offset++;
    return false;
  }

  integer(): number | bigint {
    const isNegative = this.major === NEGATIVE;
    const value = isNegative ? -1 - this.argument : this.argument;
    if (Number.isSafeInteger(value)) return value;
    const exact = this.numbers.getBigUint64(this.offset - 8);
    return isNegative ? -1n - exact : exact;
  }

  /** Reads a float or a simple value. */
  simple(): number | boolean | null | undefined {
    switch (this.info) {
      case FALSE:
        return false;
      case TRUE:
        return true;
      case NULL:
        return null;
      case UNDEFINED:
        return undefined;
      case 25:
        return halfToNumber(this.argument);
      case 26:
        return this.numbers.getFloat32(this.offset - 4);
      case 27:
        return this.numbers.getFloat64(this.offset - 8);
      default:
        throw new Error(`expected false, true, null or undefined, got the unassigned simple value ${this.argument}`);
    }
  }

  /** Returns a copy of a string's body. */
  bytes(): Bytes {
    return this.info === INDEFINITE ? this.joinChunks() : new Uint8Array(this.body());
  }

  /** Reads the body of a text string. */
  text(): string {
    if (this.info === INDEFINITE) return decodeText(this.joinChunks());
    return (this.argument <= SHORT_TEXT && this.shortAscii()) || decodeText(this.body());
  }

  /** Reads the body of a byte string as text. Returns undefined if it is not UTF-8. */
  bytesAsText(): string | undefined {
    if (this.info === INDEFINITE) return textOfKey(this.joinChunks());
    return (this.argument <= SHORT_TEXT && this.shortAscii()) || textOfKey(this.body());
  }

  private get numbers(): DataView {
    this.view ??= new DataView(this.source.buffer, this.source.byteOffset, this.source.length);
    return this.view;
  }

  private body(): Bytes {
    this.offset += this.argument;
    return this.source.subarray(this.offset - this.argument, this.offset);
  }

  private shortAscii(): string | undefined {
    const end = this.offset + this.argument;
    let text = '';
    for (let at = this.offset; at < end; at++) {
      const byte = this.source[at] as number;
      if (byte >= 0x80) return undefined;
      text += String.fromCharCode(byte);
    }
    this.offset = end;
    return text;
  }

  /** Measures the chunks and then copies them, so that millions of tiny chunks are never held in a list. */
  private joinChunks(): Bytes {
    const first = this.offset;
    let length = 0;
    for (; this.source[this.offset] !== BREAK; this.offset += this.argument) {
      this.head();
      length += this.argument;
    }
    const joined = new Uint8Array(length);
    this.offset = first;
    for (let filled = 0; this.source[this.offset] !== BREAK; filled += this.argument) {
      const isText = this.head() === TEXT;
      const chunk = this.body();
      if (isText && (chunk[0] ?? 0) >> 6 === 0b10) {
        throw new Error('expected whole UTF-8 characters in each chunk of a text string, got part of one');
      }
      joined.set(chunk, filled);
    }
    this.offset++;
    return joined;
  }
}

function decodeText(bytes: Bytes): string {
  try {
    return utf8.decode(bytes);
  } catch {
    throw new Error(`expected UTF-8 in a text string or map key, got ${quote(bytes)}`);
  }
}
