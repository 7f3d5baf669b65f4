import { AnyEventError, type Bytes } from '@anyevent/core';
import { createGunzip } from '#host/fflate';
import { concat, EMPTY } from '../bytes.js';
import { malformed } from '../errors.js';
import { lengthWithoutPadding } from './padding.js';
import { GZIP, type Wrapper, wrapperOf, ZLIB } from './wrappers.js';

/** Deflate expands about a thousandfold at most, so one step makes some 4 MiB at most. */
const STEP = 4096;
/** Input that gives no output has to be kept. A stored block or an extra field needs 64 KiB of that. */
const MAX_BARREN = 192 * 1024;
const GZIP_HEADER = Uint8Array.of(0x1f, 0x8b, 8, 0, 0, 0, 0, 0, 0, 0);
/** How far past the end of a deflate stream Gunzip looks: gzip's trailer, and four bytes of the next member. */
const LOOKAHEAD = GZIP.trailerSize + 4;
/** fflate's `FlateErrorCode.InvalidHeader`. */
const NOT_A_MEMBER = 6;

/**
 * Undoes one gzip or deflate coding, and proves that the data was whole.
 *
 * Only fflate's Gunzip tells that a deflate stream has ended, so every format goes through it, behind a gzip header if
 * it has none. Exactly LOOKAHEAD bytes after that end, Gunzip finds either another member, or that there is none. If
 * the body is over before that, `end` feeds it the bytes that would be missing from a complete one.
 */
export class Inflater {
  private readonly coding: 'gzip' | 'deflate';
  private readonly gunzip = createGunzip();
  /** Undefined until the first two bytes have come. */
  private wrapper: Wrapper | undefined;
  private opening = EMPTY;
  private readonly output: Bytes[] = [];
  /** The input since the last that gave output, in which the next trailer must be. It starts at `recentOffset`. */
  private recent: Bytes[] = [];
  private recentOffset = 0;
  /** How much input there has been, and the offset in it from which all could be padding. */
  private fed = 0;
  private paddingOffset = 0;
  private memberSum = 0;
  private memberSize = 0;
  /** Whether the last member has ended, with the right checksum. */
  private complete = false;

  constructor(coding: 'gzip' | 'deflate') {
    this.coding = coding;
    this.gunzip.ondata = (bytes) => this.takeOutput(bytes as Bytes);
    this.gunzip.onmember = (offset) => this.nextMember(offset);
  }

  /** Lazy: it inflates no further than the caller has iterated. */
  *write(bytes: Bytes): Generator<Bytes, void> {
    const input = this.wrapper ? bytes : this.open(bytes);
    for (let at = 0; at < input.length; at += STEP) {
      this.step(input.subarray(at, at + STEP));
      yield* this.output.splice(0);
    }
  }

  /** Throws unless the input was complete. No input at all is an empty body. */
  end(): void {
    if (this.complete || (!this.wrapper && this.opening.length === 0)) return;
    if (this.wrapper) this.step(new Uint8Array(this.overshoot));
    if (!this.complete) throw this.damaged('it is cut short');
  }

  /** How many bytes Gunzip needs after the real trailer before it tells of the end. */
  private get overshoot(): number {
    return LOOKAHEAD - (this.wrapper as Wrapper).trailerSize;
  }

  /** Finds the format, and returns the input that is ready for Gunzip. */
  private open(bytes: Bytes): Bytes {
    const input = this.opening.length > 0 ? concat([this.opening, bytes]) : bytes;
    if (input.length < 2) {
      this.opening = input;
      return EMPTY;
    }
    this.wrapper = wrapperOf(this.coding, input);
    if (!this.wrapper) throw this.damaged('it has no gzip header');
    this.memberSum = this.wrapper.initialSum;
    if (this.wrapper !== GZIP) this.feed(GZIP_HEADER);
    return this.wrapper === ZLIB ? input.subarray(2) : input;
  }

  /** Feeds it in two parts. If only padding follows the trailer, Gunzip cannot find the end within the first. */
  private step(input: Bytes): void {
    const length = lengthWithoutPadding(input);
    if (length > 0) this.paddingOffset = this.fed + length;
    const cut = Math.max(0, this.paddingOffset + this.overshoot - 1 - this.fed);
    if (cut > 0) this.feed(input.subarray(0, cut));
    if (cut > 0 && this.complete) throw this.damaged('other data follows its end');
    if (cut < input.length) this.feed(input.subarray(cut));
  }

  private feed(input: Bytes): void {
    const pieces = this.output.length;
    this.recent.push(input);
    this.fed += input.length;
    try {
      if (!this.complete) this.gunzip.push(input);
    } catch (error) {
      if (error instanceof AnyEventError) throw error;
      if ((error as { code?: unknown }).code !== NOT_A_MEMBER) throw this.damaged((error as Error).message, error);
      // The end came into Gunzip's sight with one of these bytes. It does not say with which.
      this.verify(this.fed - input.length + 1 - LOOKAHEAD, this.fed - LOOKAHEAD);
      this.complete = true;
    }
    if (this.output.length > pieces) {
      this.recent = [input];
      this.recentOffset = this.fed - input.length;
    } else if (this.fed - this.recentOffset > MAX_BARREN) {
      throw this.damaged(`${MAX_BARREN} bytes of it hold no data`);
    }
  }

  private takeOutput(bytes: Bytes): void {
    if (bytes.length === 0) return;
    this.memberSum = (this.wrapper as Wrapper).sum(this.memberSum, bytes);
    this.memberSize += bytes.length;
    this.output.push(bytes);
  }

  private nextMember(offset: number): void {
    if (this.wrapper !== GZIP) throw this.damaged('other data follows its end');
    this.verify(offset - GZIP.trailerSize, offset - GZIP.trailerSize);
    this.memberSum = GZIP.initialSum;
    this.memberSize = 0;
  }

  /** Throws unless the right trailer starts at an offset from `first` to `last`. */
  private verify(first: number, last: number): void {
    const recent = concat(this.recent);
    this.recent = [recent];
    const input = new DataView(recent.buffer, recent.byteOffset, recent.length);
    for (let offset = Math.max(first, this.recentOffset); offset <= last; offset++) {
      if (this.wrapper?.matches(input, offset - this.recentOffset, this.memberSum, this.memberSize)) return;
    }
    throw this.damaged('its checksum is wrong');
  }

  private damaged(problem: string, cause?: unknown): AnyEventError {
    return malformed(`the body is not valid ${this.coding}: ${problem}`, cause);
  }
}
