// Byte-order marks: which encoding a stream announces, and whether a reader follows that.
import { AnyEventError, preview } from '../../../runtime/index.js';
import type { Input } from '../input.js';
import { type Encoding, encodingFor, UTF_8 } from './encoding.js';

type Mark = readonly [name: string, bytes: readonly number[]];

const MARKS: readonly Mark[] = [
  ['utf-8', [0xef, 0xbb, 0xbf]],
  ['utf-16le', [0xff, 0xfe]],
  ['utf-16be', [0xfe, 0xff]],
];

const UTF_32LE = 'utf-32le';
/** Where UTF-16 is followed unasked, UTF-32 must not pass for it: its mark begins with the same bytes. */
const PIPE_MARKS: readonly Mark[] = [[UTF_32LE, [0xff, 0xfe, 0, 0]], ...MARKS];

/**
 * The encoding for a reader that was given none; undefined if it is too soon to say. It is UTF-8, unless a file or pipe
 * starts with a UTF-16 mark. A socket's peer gets no such choice: its protocol fixes the encoding, and text in another
 * would slip past whatever inspects the bytes on their way.
 */
export function defaultEncoding(input: Input): Encoding | undefined {
  if (input.utf16 !== undefined) return encodingFor(input.utf16);
  if (input.position > 0 || !input.isPipe) return UTF_8;
  if (markLength(input, UTF_8) < 0) return undefined;
  return input.foreignMark?.startsWith('utf-16') ? encodingFor(input.foreignMark) : UTF_8;
}

/** The length of the byte-order mark at the cursor: 0 after the start of the stream, and -1 if it is too soon to say. */
export function markLength(input: Input, encoding: Encoding): number {
  if (input.position > 0 || !encoding.hasMark) return 0;
  for (const [name, mark] of encoding === UTF_8 && input.isPipe ? PIPE_MARKS : MARKS) {
    const head = input.glimpse(input.start, Math.min(mark.length, input.length));
    if (!head.every((byte, at) => byte === mark[at])) continue;
    if (head.length < mark.length) {
      if (input.ended) continue;
      return -1;
    }
    input.foreignMark = name === encoding.name ? undefined : name;
    if (input.foreignMark) return 0;
    if (encoding.unit === 2 && input.isPipe) input.utf16 = name;
    return mark.length;
  }
  return 0;
}

/** The encoding that the stream announced, if that is not `encoding`. */
export function foreignMarkFor(input: Input, encoding: Encoding): string | undefined {
  return input.foreignMark ?? (input.utf16 === encoding.name ? undefined : input.utf16);
}

/** Decodes one frame. Throws a non-fatal EBADMSG that says what would read it. */
export function decodeFrame(input: Input, bytes: Uint8Array, encoding: Encoding): string {
  const mark = foreignMarkFor(input, encoding);
  // Read as UTF-8, most lines of UTF-16 are valid, and full of NULs; the other way round, nearly all are.
  const misread = mark !== undefined && (encoding.unit === 2 || bytes.includes(0));
  const text = misread ? undefined : encoding.decode(bytes);
  if (text !== undefined) return text;
  const problem = `expected ${encoding.name.toUpperCase()} text, but got ${preview(bytes)}`;
  throw new AnyEventError('EBADMSG', `${problem}: ${encodingAdvice(mark)}`);
}

/** What to do about text that cannot be read, given the stream's foreign mark. */
export function encodingAdvice(mark: string | undefined): string {
  if (!mark)
    return "if it is in another encoding, name that in line's `encoding` option, as in line({ encoding: 'latin1' })";
  const remedy = mark === UTF_32LE ? 'convert it to UTF-8' : `read it with line({ encoding: '${mark}' })`;
  return `the stream starts with a ${mark.toUpperCase()} byte-order mark, so ${remedy}`;
}
