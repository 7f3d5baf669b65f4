import { decodeBinary } from '#host/text';
import { outOfRange, toBytes } from '../../../runtime/index.js';
import { seek } from '../bytes.js';
import type { Input } from '../input.js';
import { type Encoding, UTF_8 } from './encoding.js';

/** The offsets from the cursor at which the line end and the next line begin. */
export type Span = [begin: number, end: number];

export interface LineEnd {
  /** The text to search for in a TextWindow, or undefined if a window cannot be used. */
  readonly ascii: string | undefined;
  /** Whether a preceding CR is part of the line end. */
  readonly dropsCr: boolean;
  /** Returns the same line end in another encoding. */
  in(encoding: Encoding): LineEnd;
  find(input: Input, from: number): Span | undefined;
  /** Appends a line end. Returns undefined if the result would not be read back as `text`. */
  terminate(text: string): string | undefined;
}

export class FixedEnd implements LineEnd {
  readonly ascii: string | undefined;
  readonly dropsCr: boolean;
  private readonly eol: string;
  private readonly needle: Uint8Array;
  private readonly cr: Uint8Array;

  /** Without `eol`, the line end is LF or CRLF. */
  constructor(eol: string | undefined, encoding: Encoding) {
    this.eol = eol ?? '\n';
    this.dropsCr = eol === undefined;
    const needle = encoding.encodeDelimiter(this.eol);
    if (!needle?.length) throw outOfRange('eol', `text that can be told apart in ${encoding.name}`, eol);
    this.needle = needle;
    this.cr = encoding.encodeDelimiter('\r') as Uint8Array;
    this.ascii = encoding === UTF_8 && needle.length === this.eol.length ? this.eol : undefined;
  }

  in(encoding: Encoding): LineEnd {
    return new FixedEnd(this.dropsCr ? undefined : this.eol, encoding);
  }

  find(input: Input, from: number): Span | undefined {
    const { needle, cr } = this;
    let at = seek(input, needle, from);
    // In UTF-16, a match at an odd offset is made of the halves of two characters.
    while (at >= 0 && at % cr.length !== 0) at = seek(input, needle, at + 1);
    if (at < 0) return undefined;
    const before = input.start + at - cr.length;
    const hasCr = this.dropsCr && at > from && cr.every((byte, index) => input.bytes[before + index] === byte);
    return [hasCr ? at - cr.length : at, at + needle.length];
  }

  terminate(text: string): string | undefined {
    const whole = text + this.eol;
    if (this.eol.length > 1) return whole.indexOf(this.eol) === text.length ? whole : undefined;
    return text.includes(this.eol) || (this.dropsCr && text.endsWith('\r')) ? undefined : whole;
  }
}

export class PatternEnd implements LineEnd {
  readonly ascii = undefined;
  readonly dropsCr = false;
  private readonly pattern: RegExp;
  private readonly encoding: Encoding;

  constructor(pattern: RegExp, encoding: Encoding) {
    this.pattern = new RegExp(pattern, `${pattern.flags.replace(/[gy]/g, '')}g`);
    this.encoding = encoding;
  }

  in(encoding: Encoding): LineEnd {
    return new PatternEnd(this.pattern, encoding);
  }

  /** Searches a growing prefix of the buffer, so that a buffer of many lines is not decoded in full for each line. */
  find(input: Input, from: number): Span | undefined {
    const available = input.length - from;
    for (let size = Math.max(256, input.scanned); ; size *= 4) {
      const [text, sizeOf] = this.searchable(input.glimpse(input.start + from, Math.min(size, available)));
      const span = this.search(text);
      if (span && (span[1] < text.length || size >= available)) {
        return [from + sizeOf(text.slice(0, span[0])), from + sizeOf(text.slice(0, span[1]))];
      }
      if (size >= available) break;
    }
    input.scanned = available;
    return undefined;
  }

  terminate(text: string): string | undefined {
    return [`${text}\n`, `${text}\r\n`].find((whole) => {
      const span = this.search(whole);
      return span?.[0] === text.length && span[1] === whole.length;
    });
  }

  private search(text: string): Span | undefined {
    for (const match of text.matchAll(this.pattern)) if (match[0]) return [match.index, match.index + match[0].length];
    return undefined;
  }

  /** Returns text to match, even for incomplete or invalid bytes, and a function that measures it in bytes. */
  private searchable(bytes: Uint8Array): [string, (piece: string) => number] {
    const { encoding } = this;
    if (encoding.unit === 2) {
      return [
        new TextDecoder(encoding.name, { ignoreBOM: true }).decode(bytes, { stream: true }),
        (piece) => 2 * piece.length,
      ];
    }
    for (let cut = 0; cut < 4 && cut < bytes.length; cut++) {
      const text = encoding.decode(bytes.subarray(0, bytes.length - cut));
      if (text !== undefined && encoding === UTF_8) return [text, (piece) => toBytes(piece).length];
      if (text?.length === bytes.length) return [text, (piece) => piece.length];
    }
    // Only ASCII is reliable here, and other bytes must not match white space.
    return [decodeBinary(bytes).replace(/[\x80-\xff]/g, '\ufffd'), (piece) => piece.length];
  }
}
