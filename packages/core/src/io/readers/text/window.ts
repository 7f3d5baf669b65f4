import { decodeAscii, decodeBinary, decodeUtf8 } from '#host/text';
import type { ByteBuffer } from '../read-buffer.js';

/** A line is a slice of its window and keeps the window in memory, so windows are smaller than chunks. */
const SIZE = 16 * 1024;
const CR = 13;

/** Many lines of UTF-8, decoded in one call. A call for each line would cost several times as much. */
export class TextWindow {
  /** The range of the input's bytes that the window covers. */
  readonly start: number;
  readonly end: number;
  /** The bytes as one character each. The string is empty if they are invalid, so that no line is found. */
  private readonly raw: string;
  /** The decoded text, or undefined for ASCII, where `raw` is the text. */
  private readonly text: string | undefined;
  /** The end of the latest line, as an offset in `raw` and in `text`. */
  private rawOffset = 0;
  private textOffset = 0;

  constructor(input: ByteBuffer) {
    const { bytes, start } = input;
    let end = Math.min(input.end, start + SIZE);
    let raw = decodeAscii(bytes, start, end);
    let text: string | undefined;
    if (raw === undefined) {
      // The last character is left out if it is not ASCII, because it may be incomplete.
      const floor = Math.max(start, end - 4);
      while (end > floor && ((bytes[end - 1] as number) & 0xc0) === 0x80) end--;
      if (end > start && (bytes[end - 1] as number) >= 0xc0) end--;
      const whole = input.glimpse(start, end - start);
      text = decodeUtf8(whole);
      raw = text === undefined ? '' : decodeBinary(whole);
    }
    this.start = start;
    this.end = end;
    this.raw = raw;
    this.text = text;
  }

  /** Consumes the line at the cursor, if all of it is in this window. `eol` is ASCII. */
  takeLine(input: ByteBuffer, eol: string, dropsCr: boolean): string | undefined {
    const { raw, text } = this;
    const from = input.start - this.start;
    if (text !== undefined && from !== this.rawOffset) return undefined;
    const at = raw.indexOf(eol, from);
    if (at < 0) return undefined;
    const cr = dropsCr && at > from && input.bytes[this.start + at - 1] === CR ? 1 : 0;
    input.start = this.start + at + eol.length;
    if (text === undefined) return raw.slice(from, at - cr);
    const textFrom = this.textOffset;
    const textAt = text.indexOf(eol, textFrom);
    this.rawOffset = at + eol.length;
    this.textOffset = textAt + eol.length;
    return text.slice(textFrom, textAt - cr);
  }
}
