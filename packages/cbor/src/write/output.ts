import type { Bytes } from '@anyevent/core';
import { BYTES, SIMPLE, TEXT } from '../wire/head.js';

const utf8 = new TextEncoder();

/** The largest size of a head. */
const MAX_HEAD = 9;
/** The most UTF-8 bytes for one UTF-16 code unit. */
const MAX_UNIT = 3;
/** Up to this length, copying an ASCII string by hand is cheaper than calling the encoder. */
const SHORT_TEXT = 32;
/** The additional information of a 64-bit float. */
const DOUBLE = 27;
/** NaN has many bit patterns, and the engine may write any of them, so the usual one is written explicitly. */
const NAN_BITS = 0x7ff8_0000_0000_0000n;

/** Most items fit in this buffer, so that only the result is allocated. */
const WORKSPACE = new Uint8Array(8192);
const WORKSPACE_VIEW = new DataView(WORKSPACE.buffer);

/** Writes the heads and scalars of one item. All Outputs share their initial buffer, so only one may be in use. */
export class Output {
  private target = WORKSPACE;
  private view = WORKSPACE_VIEW;
  private at = 0;

  /** Returns a copy of what was written. */
  finish(): Bytes {
    return this.target.slice(0, this.at);
  }

  /** Writes the shortest head for `argument`, which is a safe integer, or a bigint outside that range. */
  head(major: number, argument: number | bigint): void {
    this.reserve(MAX_HEAD);
    const { target, view, at } = this;
    const width = widthOf(argument);
    // The additional information is the argument itself, or 24 to 27 for one of 1, 2, 4 or 8 bytes.
    target[at] = (major << 5) | (width === 0 ? (argument as number) : 24 + Math.min(width >> 1, 3));
    if (width === 1) view.setUint8(at + 1, argument as number);
    else if (width === 2) view.setUint16(at + 1, argument as number);
    else if (width === 4) view.setUint32(at + 1, argument as number);
    else if (width === 8) view.setBigUint64(at + 1, BigInt(argument));
    this.at += 1 + width;
  }

  float(value: number): void {
    this.reserve(MAX_HEAD);
    this.target[this.at] = (SIMPLE << 5) | DOUBLE;
    if (Number.isNaN(value)) this.view.setBigUint64(this.at + 1, NAN_BITS);
    else this.view.setFloat64(this.at + 1, value);
    this.at += MAX_HEAD;
  }

  bytes(bytes: Uint8Array): void {
    this.head(BYTES, bytes.length);
    this.reserve(bytes.length);
    this.target.set(bytes, this.at);
    this.at += bytes.length;
  }

  /** `text` must have no lone surrogate. */
  text(text: string): void {
    // The head is reserved too, because growing later would lose the body, which is written first.
    this.reserve(MAX_HEAD + MAX_UNIT * text.length);
    // The head holds the length in bytes, which is not known yet, so it gets the room that ASCII text would need.
    const body = this.at + 1 + widthOf(text.length);
    const length = this.copyText(text, body);
    const shift = widthOf(length) - widthOf(text.length);
    if (shift > 0) this.target.copyWithin(body + shift, body, body + length);
    this.head(TEXT, length);
    this.at += length;
  }

  /** Returns the number of bytes written. */
  private copyText(text: string, to: number): number {
    const { target } = this;
    if (text.length <= SHORT_TEXT) {
      let index = 0;
      for (; index < text.length && text.charCodeAt(index) < 0x80; index++) target[to + index] = text.charCodeAt(index);
      if (index === text.length) return index;
    }
    return utf8.encodeInto(text, target.subarray(to, to + MAX_UNIT * text.length)).written;
  }

  private reserve(length: number): void {
    if (this.at + length <= this.target.length) return;
    const larger = new Uint8Array(Math.max(this.at + length, 2 * this.target.length));
    larger.set(this.target.subarray(0, this.at));
    this.target = larger;
    this.view = new DataView(larger.buffer);
  }
}

/** Returns how many bytes follow the first byte of a head. */
function widthOf(argument: number | bigint): number {
  if (argument < 24) return 0;
  if (argument < 0x100) return 1;
  if (argument < 0x1_0000) return 2;
  return argument < 0x1_0000_0000 ? 4 : 8;
}
