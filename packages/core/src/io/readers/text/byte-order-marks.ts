// Detects byte-order marks, and decides whether a reader follows them.
import { AnyEventError, preview } from '../../../runtime/index.js';
import type { Input } from '../input.js';
import { type Encoding, encodingFor, UTF_8 } from './encoding.js';

type ByteOrderMark = readonly [name: string, bytes: readonly number[]];

const MARKS: readonly ByteOrderMark[] = [
  ['utf-8', [0xef, 0xbb, 0xbf]],
  ['utf-16le', [0xff, 0xfe]],
  ['utf-16be', [0xfe, 0xff]],
];

const UTF_32LE = 'utf-32le';
/** Pipes switch to UTF-16 automatically, so UTF-32, whose mark begins with the same bytes, is checked first. */
const PIPE_MARKS: readonly ByteOrderMark[] = [[UTF_32LE, [0xff, 0xfe, 0, 0]], ...MARKS];

/**
 * Returns the encoding for a reader that has none set, or undefined if more bytes are needed. It is UTF-8, unless a
 * file or pipe starts with a UTF-16 mark. A socket's peer cannot choose: the protocol fixes the encoding, and text in
 * another encoding could bypass filters that inspect the bytes in transit.
 */
export function defaultEncoding(input: Input): Encoding | undefined {
  if (input.utf16 !== undefined) return encodingFor(input.utf16);
  if (input.position > 0 || !input.isPipe) return UTF_8;
  if (markLength(input, UTF_8) < 0) return undefined;
  return input.foreignMark?.startsWith('utf-16') ? encodingFor(input.foreignMark) : UTF_8;
}

/** Returns the byte-order mark's length at the cursor: 0 after the stream's start, or -1 if more bytes are needed. */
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

/** Returns the encoding that the stream announced, if it differs from `encoding`. */
export function foreignMarkFor(input: Input, encoding: Encoding): string | undefined {
  return input.foreignMark ?? (input.utf16 === encoding.name ? undefined : input.utf16);
}

/** Decodes one frame. Throws a non-fatal EBADMSG that suggests the right encoding. */
export function decodeFrame(input: Input, bytes: Uint8Array, encoding: Encoding): string {
  const mark = foreignMarkFor(input, encoding);
  // UTF-16 misread as UTF-8 is mostly valid but full of NULs. UTF-8 misread as UTF-16 is nearly always valid.
  const misread = mark !== undefined && (encoding.unit === 2 || bytes.includes(0));
  const text = misread ? undefined : encoding.decode(bytes);
  if (text !== undefined) return text;
  const problem = `expected ${encoding.name.toUpperCase()} text, but got ${preview(bytes)}`;
  throw new AnyEventError('EBADMSG', `${problem}: ${encodingAdvice(mark)}`);
}

/** Returns advice for undecodable text, given the encoding that the stream's byte-order mark announced. */
export function encodingAdvice(mark: string | undefined): string {
  if (!mark)
    return "if it is in another encoding, name that in line's `encoding` option, as in line({ encoding: 'latin1' })";
  const remedy = mark === UTF_32LE ? 'convert it to UTF-8' : `read it with line({ encoding: '${mark}' })`;
  return `the stream starts with a ${mark.toUpperCase()} byte-order mark, so ${remedy}`;
}
