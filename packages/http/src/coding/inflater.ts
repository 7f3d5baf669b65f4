import { AnyEventError, type Bytes } from '@anyevent/core';
import { createGunzip } from '#host/fflate';
import { concat, EMPTY } from '../bytes.js';
import { malformed } from '../errors.js';
import { lengthWithoutPadding } from './padding.js';
import { GZIP, type Wrapper, wrapperOf, ZLIB } from './wrappers.js';

/** Deflate expands data at most about a thousandfold, so one step produces at most about 4 MiB. */
const STEP = 4096;
/** The limit on input that produces no output, which must be kept. A stored block or an extra field needs 64 KiB. */
const MAX_INPUT_WITHOUT_OUTPUT = 192 * 1024;
const GZIP_HEADER = Uint8Array.of(0x1f, 0x8b, 8, 0, 0, 0, 0, 0, 0, 0);
/** How far past the end of a deflate stream Gunzip looks: gzip's trailer, and four bytes of the next member. */
const LOOKAHEAD = GZIP.trailerSize + 4;
/** fflate's `FlateErrorCode.InvalidHeader`. */
const NOT_A_MEMBER = 6;

/**
 * Decodes one gzip or deflate coding, and verifies that the data was complete.
 *
 * Only fflate's Gunzip reports the end of a deflate stream, so every format goes through it, with a gzip header added
 * if needed. Exactly LOOKAHEAD bytes after that end, Gunzip either finds another member or reports that there is none.
 * If the body ends before that, `end` supplies the bytes that a complete body would be short of.
 */
export class Inflater {
  private readonly coding: 'gzip' | 'deflate';
  private readonly gunzip = createGunzip();
  /** The format, which is undefined until the first two bytes have arrived. */
  private wrapper: Wrapper | undefined;
  private firstBytes = EMPTY;
  private readonly output: Bytes[] = [];
  /** The input since the last that produced output, which must contain the next trailer. It starts at `recentOffset`. */
  private recent: Bytes[] = [];
  private recentOffset = 0;
  /** The number of input bytes so far, and the offset from which all of them could be padding. */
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

  /** Inflates lazily, only as far as the caller iterates. */
  *write(bytes: Bytes): Generator<Bytes, void> {
    const input = this.wrapper ? bytes : this.open(bytes);
    for (let at = 0; at < input.length; at += STEP) {
      this.step(input.subarray(at, at + STEP));
      yield* this.output.splice(0);
    }
  }

  /** Throws unless the input was complete. No input at all is an empty body. */
  end(): void {
    if (this.complete || (!this.wrapper && this.firstBytes.length === 0)) return;
    if (this.wrapper) this.step(new Uint8Array(this.overshoot));
    if (!this.complete) throw this.damaged('it is cut short');
  }

  /** The number of bytes that Gunzip needs after the real trailer before it reports the end. */
  private get overshoot(): number {
    return LOOKAHEAD - (this.wrapper as Wrapper).trailerSize;
  }

  /** Detects the format, and returns the input that is ready for Gunzip. */
  private open(bytes: Bytes): Bytes {
    const input = this.firstBytes.length > 0 ? concat([this.firstBytes, bytes]) : bytes;
    if (input.length < 2) {
      this.firstBytes = input;
      return EMPTY;
    }
    this.wrapper = wrapperOf(this.coding, input);
    if (!this.wrapper) throw this.damaged('it has no gzip header');
    this.memberSum = this.wrapper.initialSum;
    if (this.wrapper !== GZIP) this.feed(GZIP_HEADER);
    return this.wrapper === ZLIB ? input.subarray(2) : input;
  }

  /** Feeds the input in two parts, such that Gunzip finds the end in the first only if more than padding follows it. */
  private step(input: Bytes): void {
    const length = lengthWithoutPadding(input);
    if (length > 0) this.paddingOffset = this.fed + length;
    const split = Math.max(0, this.paddingOffset + this.overshoot - 1 - this.fed);
    if (split > 0) this.feed(input.subarray(0, split));
    if (split > 0 && this.complete) throw this.damaged('other data follows its end');
    if (split < input.length) this.feed(input.subarray(split));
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
      // Gunzip detected the end at one of these bytes, but does not report which.
      this.verify(this.fed - input.length + 1 - LOOKAHEAD, this.fed - LOOKAHEAD);
      this.complete = true;
    }
    if (this.output.length > pieces) {
      this.recent = [input];
      this.recentOffset = this.fed - input.length;
    } else if (this.fed - this.recentOffset > MAX_INPUT_WITHOUT_OUTPUT) {
      throw this.damaged(`${MAX_INPUT_WITHOUT_OUTPUT} bytes of it hold no data`);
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
