import type { Bytes, ReadBuffer } from '@anyevent/core';
import { CR, concat, fromLatin1, LF, quote } from '../bytes.js';
import { malformed, tooLarge } from '../errors.js';
import { isBlank, MAX_HEAD } from './head.js';

const MAX_SIZE_LINE = 16 * 1024;
const SEMICOLON = 0x3b;

/** The chunked coding of RFC 9112, 7.1. Extensions and trailers are bounded and skipped. */
export class ChunkedFraming {
  readonly kind = 'chunked';
  announced = 0;
  /** The line that follows the announced bytes. */
  private expected: 'size' | 'chunk end' | 'trailer' | 'nothing' = 'size';
  /** The number of bytes of that line that are known to contain no line end. */
  private scanned = 0;
  private trailerBytes = 0;

  get done(): boolean {
    return this.expected === 'nothing';
  }

  /** Returns all available chunks joined, so that tiny chunks are cheap for later stages. */
  step(buffer: ReadBuffer): Bytes | undefined {
    const bytes = buffer.peek();
    const pieces: Bytes[] = [];
    let at = 0;
    while (at < bytes.length && !this.done) {
      if (this.announced > 0) {
        const piece = bytes.subarray(at, at + this.announced);
        pieces.push(piece);
        this.announced -= piece.length;
        at += piece.length;
      } else {
        const next = this.readLine(bytes, at);
        if (next === undefined) break;
        at = next;
      }
    }
    if (at === 0) return undefined;
    buffer.take(at);
    return concat(pieces);
  }

  /** Returns the offset after the line, or undefined if the line is incomplete. */
  private readLine(bytes: Bytes, start: number): number | undefined {
    const found = bytes.indexOf(LF, start + this.scanned);
    const stop = found < 0 ? bytes.length : found;
    const end = stop > start && bytes[stop - 1] === CR ? stop - 1 : stop;
    this.checkLength(end - start);
    this.scanned = found < 0 ? stop - start : 0;
    if (found < 0) return undefined;

    if (this.expected === 'size') {
      this.announced = parseSize(bytes, start, end);
      this.expected = this.announced > 0 ? 'chunk end' : 'trailer';
    } else if (this.expected === 'chunk end') {
      this.expected = 'size';
    } else if (end === start) {
      this.expected = 'nothing';
    } else {
      this.trailerBytes += found + 1 - start;
    }
    return found + 1;
  }

  private checkLength(length: number): void {
    if (this.expected === 'chunk end' && length > 0)
      throw malformed('a chunk of the body is longer than its size says');
    if (this.expected === 'size' && length > MAX_SIZE_LINE) throw tooLarge("a chunk's size line", MAX_SIZE_LINE);
    if (this.trailerBytes + length > MAX_HEAD) throw tooLarge("the response's trailer", MAX_HEAD);
  }
}

function parseSize(bytes: Bytes, start: number, end: number): number {
  let size = 0;
  let at = start;
  for (; at < end; at++) {
    const digit = Number.parseInt(String.fromCharCode(bytes[at] as number), 16);
    if (Number.isNaN(digit)) break;
    size = size * 16 + digit;
  }
  const hasDigits = at > start;
  while (at < end && isBlank(bytes[at])) at++;
  if (hasDigits && Number.isSafeInteger(size) && (at === end || bytes[at] === SEMICOLON)) return size;
  throw malformed(`expected the size of a chunk, but got ${quote(fromLatin1(bytes.subarray(start, end)))}`);
}
