import { type Encoding, unitAt } from './encoding.js';

const QUOTE = 0x22;
const BACKSLASH = 0x5c;

/** A buffer for UTF-16 narrowed to one byte per code unit, which is enough to find JSON's punctuation. */
const NARROWED = new Uint8Array(128);

export function isJsonSpace(byte: number | undefined): boolean {
  return byte === 0x20 || byte === 0x0a || byte === 0x0d || byte === 0x09;
}

function opens(byte: number): boolean {
  return byte === 0x7b || byte === 0x5b;
}

function closes(byte: number): boolean {
  return byte === 0x7d || byte === 0x5d;
}

function isPunctuation(byte: number): boolean {
  return opens(byte) || closes(byte) || byte === QUOTE || byte === 0x2c || byte === 0x3a;
}

/** Finds the end of one JSON text without validating it. The scan can pause at any byte and resume later. */
export class JsonScanner {
  /** Whether the text is a number or a literal, whose end shows only in the following byte. */
  readonly bare: boolean;
  private depth = 0;
  private inString = false;
  private escaped = false;

  constructor(firstUnit: number) {
    this.bare = !isPunctuation(firstUnit);
  }

  /** Returns the index after the text, or -1 if the text continues beyond `end`. */
  scan(bytes: Uint8Array, from: number, end: number): number {
    return this.bare ? this.scanBare(bytes, from, end) : this.scanNested(bytes, from, end);
  }

  /** Works like `scan`, on whole code units of UTF-16. */
  scanWide(bytes: Uint8Array, from: number, end: number, encoding: Encoding): number {
    for (let at = from; at < end; at += 2 * NARROWED.length) {
      const count = Math.min((end - at) / 2, NARROWED.length);
      for (let unit = 0; unit < count; unit++) NARROWED[unit] = Math.min(unitAt(bytes, at + 2 * unit, encoding), 0xff);
      const found = this.scan(NARROWED, 0, count);
      if (found >= 0) return at + 2 * found;
    }
    return -1;
  }

  private scanBare(bytes: Uint8Array, from: number, end: number): number {
    for (let at = from; at < end; at++) if (isJsonSpace(bytes[at]) || isPunctuation(bytes[at] as number)) return at;
    return -1;
  }

  private scanNested(bytes: Uint8Array, from: number, end: number): number {
    let { depth, inString } = this;
    let at = this.escaped ? from + 1 : from;
    while (at < end) {
      const byte = bytes[at++] as number;
      if (byte === QUOTE) inString = !inString;
      else if (inString) at += byte === BACKSLASH ? 1 : 0;
      else if (opens(byte)) depth++;
      else if (closes(byte)) depth--;
      if (depth <= 0 && !inString) return at;
    }
    this.depth = depth;
    this.inString = inString;
    this.escaped = at > end;
    return -1;
  }
}
