import { checkBoolean, checkOptions, checkString, type OptionChecks, show, wrongType } from '../../../runtime/index.js';
import type { Input } from '../input.js';
import { type Codec, MORE, type More, Parser } from '../parser.js';
import { checkWellFormed } from '../payload.js';
import { isRegExp } from '../regex.js';
import { decodeFrame, defaultEncoding, encodingAdvice, foreignMarkFor, markLength } from './byte-order-marks.js';
import { type Encoding, encodingFor, UTF_8 } from './encoding.js';
import { FixedEnd, type LineEnd, PatternEnd } from './line-ends.js';
import { TextWindow } from './window.js';

const LF_OR_CRLF = new FixedEnd(undefined, UTF_8);
const CR = 13;

export class LineCodec extends Parser<string> {
  private readonly partial: boolean;
  private readonly lineEnd: LineEnd;
  /** The requested encoding. If it is undefined, `lineEnd` is for UTF-8. */
  private readonly encoding: Encoding | undefined;
  /** The cached line end for the UTF-16 encoding that a byte-order mark last announced. */
  private marked: { encoding: Encoding; lineEnd: LineEnd } | undefined = undefined;

  constructor(partial: boolean, lineEnd: LineEnd = LF_OR_CRLF, encoding?: Encoding) {
    super();
    this.partial = partial;
    this.lineEnd = lineEnd;
    this.encoding = encoding;
  }

  parse(input: Input): string | More {
    const { ascii, dropsCr } = this.lineEnd;
    if (ascii === undefined || input.scanned > 0) return this.parseBytes(input);
    let { window } = input;
    if (window === undefined || input.start >= window.end || input.start < window.start) {
      window = openWindow(input);
      if (window === undefined) return this.parseBytes(input);
    }
    return window.takeLine(input, ascii, dropsCr) ?? this.parseBytes(input);
  }

  expected(input: Input): string {
    if (input.length === 0) return 'a line';
    const mark = this.encoding ? foreignMarkFor(input, this.encoding) : input.foreignMark;
    if (mark) return `a line (${encodingAdvice(mark)})`;
    return this.lineEnd.dropsCr && input.peek().subarray(0, -1).includes(CR)
      ? "a line end (a bare CR is none, unless you ask with line({ eol: '\\r' }))"
      : 'a line end (line({ partial: true }) reads a last line that has none)';
  }

  encode(value: string): string {
    checkString('value', value);
    if (this.encoding !== undefined && this.encoding !== UTF_8)
      throw new TypeError(`encoding must be 'utf-8' for writing, not '${this.encoding.name}'`);
    checkWellFormed(value);
    const whole = this.lineEnd.terminate(value);
    if (whole !== undefined) return whole;
    throw new RangeError(`value would not be read back as one line, given the line end (eol): ${show(value)}`);
  }

  /** Reads one line without a TextWindow: for other encodings, and for long, incomplete or invalid lines. */
  private parseBytes(input: Input): string | More {
    const encoding = this.encoding ?? defaultEncoding(input);
    if (!encoding) return MORE;
    const from = markLength(input, encoding);
    if (from < 0) return MORE;
    if (from > 0) input.pad(from);
    let span = this.lineEndIn(encoding).find(input, from);
    if (!span && this.partial && input.ended && input.length > from) span = [input.length, input.length];
    if (!span) return MORE;
    input.expect(span[1]);
    const bytes = input.glimpse(input.start + from, span[0] - from);
    input.start += span[1];
    return decodeFrame(input, bytes, encoding);
  }

  private lineEndIn(encoding: Encoding): LineEnd {
    if (encoding === (this.encoding ?? UTF_8)) return this.lineEnd;
    if (this.marked?.encoding !== encoding) this.marked = { encoding, lineEnd: this.lineEnd.in(encoding) };
    return this.marked.lineEnd;
  }
}

/** Opens a window if the input is UTF-8. The first line is excluded, because it may have a byte-order mark. */
function openWindow(input: Input): TextWindow | undefined {
  if (input.position === 0 || input.length === 0 || input.foreignMark || input.utf16) return undefined;
  input.window = new TextWindow(input);
  return input.window;
}

const OPTIONS: OptionChecks = {
  eol(name, value): void {
    if (typeof value !== 'string' && !isRegExp(value)) throw wrongType(name, 'a string or a RegExp', value);
  },
  encoding: checkString,
  partial: checkBoolean,
};

/** Reads and writes lines of text. The line end is not part of the value, and an initial byte-order mark is skipped. */
export function line(options?: {
  /** The line end. By default LF or CRLF is read, and LF is written. */
  eol?: string | RegExp | undefined;
  /** A TextDecoder label. The default is UTF-8, or UTF-16 for a file or pipe that starts with its byte-order mark. */
  encoding?: string | undefined;
  /** Whether to also return a last line that has no line end. */
  partial?: boolean | undefined;
}): Codec<string> {
  if (options === undefined) return new LineCodec(false);
  checkOptions('options', options, OPTIONS);
  const { eol, partial = false } = options;
  const encoding = encodingFor(options.encoding ?? 'utf-8');
  const lineEnd = typeof eol === 'object' ? new PatternEnd(eol, encoding) : new FixedEnd(eol, encoding);
  return new LineCodec(partial, lineEnd, options.encoding === undefined ? undefined : encoding);
}
