import { AnyEventError, checkFunction, messageOf, show } from '../../../runtime/index.js';
import type { Input } from '../input.js';
import { type Codec, isMore, MORE, type More, Parser } from '../parser.js';
import { decodeFrame, defaultEncoding, encodingAdvice, markLength } from './byte-order-marks.js';
import { type Encoding, unitAt } from './encoding.js';
import { isJsonSpace, JsonScanner } from './json-scanner.js';
import { LineCodec } from './line.js';

/** A replacement for the global `JSON` object. */
export interface JsonCoder {
  /** Returns the value of one JSON text, or throws if the text is invalid. */
  // biome-ignore lint/suspicious/noExplicitAny: as JSON.parse
  parse(text: string): any;
  /** Returns the JSON text for a value. */
  // biome-ignore lint/suspicious/noExplicitAny: as JSON.stringify
  stringify(value: any): string;
}

const SPACE = 0x20;

/** The base of both JSON formats. It skips the white space before a text, and calls the coder. */
abstract class JsonCodec<T> extends Parser<T> {
  private readonly coder: JsonCoder;

  constructor(coder: JsonCoder) {
    super();
    checkFunction('coder.parse', coder?.parse);
    checkFunction('coder.stringify', coder.stringify);
    this.coder = coder;
  }

  /** Moves the cursor to the text, and returns false if none has begun. `input.state` records the progress. */
  protected skipSpace(input: Input, encoding: Encoding): boolean {
    const { bytes, start, end } = input;
    const skipped = (input.state as number | undefined) ?? markLength(input, encoding);
    if (skipped < 0) return false;
    let at = start + skipped;
    const { unit } = encoding;
    while (at + unit <= end && isJsonSpace(unitAt(bytes, at, encoding))) at += unit;
    if (at > start) {
      input.state = at - start;
      input.pad(at - start);
      input.start = at;
    }
    return at + unit <= end;
  }

  protected decode(text: string): T {
    try {
      return this.coder.parse(text);
    } catch (cause) {
      const hint = this.hint(text);
      const reason = JSON.stringify(messageOf(cause).slice(0, 200));
      throw new AnyEventError('EBADMSG', `expected JSON, but got ${show(text)}: ${reason}${hint}`, { cause });
    }
  }

  /** Returns a suggestion of what an invalid text may be, and which reader handles that. */
  protected hint(text: string): string {
    return text.includes('\0') ? "; its NULs suggest UTF-16, which line({ encoding: 'utf-16le' }) reads" : '';
  }

  protected stringify(value: T): string {
    const text: unknown = this.coder.stringify(value);
    if (typeof text !== 'string') throw new TypeError(`value has no JSON text: ${show(value)}`);
    return text;
  }

  expected(input: Input): string {
    return input.foreignMark ? `a JSON text (${encodingAdvice(input.foreignMark)})` : 'a JSON text';
  }
}

interface Scan {
  readonly scanner: JsonScanner;
  /** The number of bytes before the text. */
  readonly offset: number;
}

class JsonTexts<T> extends JsonCodec<T> {
  parse(input: Input): T | More {
    const encoding = defaultEncoding(input);
    if (!encoding) return MORE;
    const scan = this.startScan(input, encoding);
    if (!scan) return MORE;
    const { start, end, bytes } = input;
    const from = start + input.scanned;
    const isWide = encoding.unit === 2;
    // Half a code unit must wait for its other half.
    const to = isWide ? end - ((end - start) % 2) : end;
    const found = isWide ? scan.scanner.scanWide(bytes, from, to, encoding) : scan.scanner.scan(bytes, from, to);
    input.scanned = to - start;
    if (found < 0 && !(scan.scanner.bare && input.ended)) return MORE;
    const length = (found < 0 ? end : found) - start;
    input.expect(length);
    const frame = input.glimpse(start, length);
    input.start += length;
    if (scan.scanner.bare && found >= 0 && unitAt(bytes, found, encoding) === SPACE) input.start += encoding.unit;
    const text = decodeFrame(input, frame, encoding);
    return found < 0 && isTruncated(text) ? MORE : this.decode(text);
  }

  encode(value: T): string {
    const text = this.stringify(value);
    return /^\s*["[{]/.test(text) ? text : `${text} `;
  }

  /** Moves the cursor to the text's first byte. */
  private startScan(input: Input, encoding: Encoding): Scan | undefined {
    if (typeof input.state === 'object') {
      input.start += (input.state as Scan).offset;
      return input.state as Scan;
    }
    const { start } = input;
    if (!this.skipSpace(input, encoding)) return undefined;
    const scanner = new JsonScanner(unitAt(input.bytes, input.start, encoding));
    const scan = { scanner, offset: input.start - start };
    input.state = scan;
    return scan;
  }
}

/** Returns whether a number or literal at the very end of the stream is incomplete. */
function isTruncated(text: string): boolean {
  return /^(-|-?\d+\.|-?\d+(\.\d+)?[eE][-+]?|t(ru?)?|f(a(ls?)?)?|n(ul?)?)$/.test(text);
}

const lines = new LineCodec(true);

class JsonLines<T> extends JsonCodec<T> {
  parse(input: Input): T | More {
    const encoding = defaultEncoding(input);
    if (!encoding || !this.skipSpace(input, encoding)) return MORE;
    const text = lines.parse(input);
    return isMore(text) ? MORE : this.decode(text);
  }

  encode(value: T): string {
    const text = this.stringify(value);
    if (text.includes('\n')) throw new RangeError(`value's JSON text must fit on one line: ${show(text)}`);
    return `${text}\n`;
  }

  protected override hint(text: string): string {
    const notOnePerLine = /\r|^[[{]\s*$/.test(text);
    return super.hint(text) || (notOnePerLine ? '; json() reads texts that span lines, or end in a bare CR' : '');
  }
}

/** Reads and writes concatenated JSON texts. It writes no newline, and one space after a number or literal. */
export function json<T = unknown>(coder: JsonCoder = JSON): Codec<T> {
  return new JsonTexts<T>(coder);
}

/** Reads and writes one JSON text per line. Blank lines are skipped, and the last line needs no line end. */
export function jsonLines<T = unknown>(coder: JsonCoder = JSON): Codec<T> {
  return new JsonLines<T>(coder);
}
