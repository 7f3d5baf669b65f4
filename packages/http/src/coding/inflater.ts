import { AnyEventError, type Bytes } from '@anyevent/core';
import { createGunzip } from '#host/fflate';
import { concat, EMPTY } from '../bytes.js';
import { malformed } from '../errors.js';
import { adler32, crc32 } from './checksums.js';

/** Deflate expands about a thousandfold at most, so one step makes some 4 MiB at most. */
const STEP = 4096;
/** Input that gives no output has to be kept. A stored block or an extra field needs 64 KiB of that. */
const MAX_BARREN = 192 * 1024;
const GZIP_HEADER = Uint8Array.of(0x1f, 0x8b, 8, 0, 0, 0, 0, 0, 0, 0);
const GZIP_TRAILER_SIZE = 8;

/** What surrounds a deflate stream. */
interface Wrapper {
  trailerSize: number;
  initialSum: number;
  sum(sum: number, bytes: Uint8Array): number;
  matches(trailer: DataView, sum: number, size: number): boolean;
}

const GZIP: Wrapper = {
  trailerSize: GZIP_TRAILER_SIZE,
  initialSum: 0,
  sum: crc32,
  matches: (trailer, sum, size) => trailer.getUint32(0, true) === sum && trailer.getUint32(4, true) === size >>> 0,
};
const ZLIB: Wrapper = {
  trailerSize: 4,
  initialSum: 1,
  sum: adler32,
  matches: (trailer, sum) => trailer.getUint32(0) === sum,
};
const BARE: Wrapper = { trailerSize: 0, initialSum: 0, sum: () => 0, matches: () => true };

/**
 * Undoes one gzip or deflate coding, and proves that the data was whole.
 *
 * fflate says where a deflate stream ended in only one way: by the offset of the next gzip member. So every format
 * goes through its Gunzip, dressed as gzip if need be, and `end` appends the start of one more member. The input was
 * complete if that is found just where it was put, and each trailer is in the eight bytes before a member.
 */
export class Inflater {
  private readonly coding: 'gzip' | 'deflate';
  private readonly gunzip = createGunzip();
  /** Undefined until the first two bytes have come. */
  private wrapper: Wrapper | undefined;
  private opening = EMPTY;
  private readonly output: Bytes[] = [];
  /** The input from the last step that gave output on, where the next trailer must be. */
  private recent: Bytes[] = [];
  private recentOffset = 0;
  private fed = 0;
  private memberOffset = 0;
  private memberSum = 0;
  private memberSize = 0;

  constructor(coding: 'gzip' | 'deflate') {
    this.coding = coding;
    this.gunzip.ondata = (bytes) => this.takeOutput(bytes as Bytes);
    this.gunzip.onmember = (offset) => this.endMember(offset);
  }

  /** Lazy: it inflates no further than the caller has iterated. */
  *write(bytes: Bytes): Generator<Bytes, void> {
    const input = this.wrapper ? bytes : this.open(bytes);
    for (let at = 0; at < input.length; at += STEP) {
      this.feed(input.subarray(at, at + STEP));
      if (this.wrapper !== GZIP && this.memberOffset > 0) throw this.damaged('more data follows its end');
      yield* this.output.splice(0);
    }
  }

  /** Throws unless the input was complete. No input at all is an empty body. */
  end(): void {
    if (!this.wrapper && this.opening.length === 0) return;
    const padding = GZIP_TRAILER_SIZE - (this.wrapper?.trailerSize ?? 0);
    const expected = this.fed + padding;
    let cause: unknown;
    try {
      if (this.wrapper) this.feed(Uint8Array.of(...new Uint8Array(padding), ...GZIP_HEADER));
    } catch (error) {
      cause = error;
    }
    if (this.memberOffset !== expected) throw this.damaged('it is cut short, or other data follows its end', cause);
    if (cause) throw cause;
  }

  /** Finds the format, and returns the input that is ready for Gunzip. */
  private open(bytes: Bytes): Bytes {
    const input = this.opening.length > 0 ? concat([this.opening, bytes]) : bytes;
    if (input.length < 2) {
      this.opening = input;
      return EMPTY;
    }
    // "deflate" means zlib's format, but some servers leave the wrapper out.
    this.wrapper = this.coding === 'gzip' ? GZIP : isZlibHeader(input) ? ZLIB : BARE;
    this.memberSum = this.wrapper.initialSum;
    if (this.wrapper !== GZIP) this.feed(GZIP_HEADER);
    return this.wrapper === ZLIB ? input.subarray(2) : input;
  }

  private feed(input: Bytes): void {
    this.recent.push(input);
    this.fed += input.length;
    try {
      this.gunzip.push(input);
    } catch (error) {
      throw error instanceof AnyEventError ? error : this.damaged((error as Error).message, error);
    }
    if (this.output.length > 0) {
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

  private endMember(nextOffset: number): void {
    const recent = concat(this.recent);
    const trailer = new DataView(recent.buffer, recent.byteOffset + nextOffset - GZIP_TRAILER_SIZE - this.recentOffset);
    this.memberOffset = nextOffset;
    if (!this.wrapper?.matches(trailer, this.memberSum, this.memberSize)) throw this.damaged('its checksum is wrong');
    this.recent = [recent];
    this.memberSum = this.wrapper.initialSum;
    this.memberSize = 0;
  }

  private damaged(problem: string, cause?: unknown): AnyEventError {
    return malformed(`the body is not valid ${this.coding}: ${problem}`, cause);
  }
}

/** Deflate, a window of up to 32 KiB, no preset dictionary, and check bits that fit. */
function isZlibHeader([method = 0, flags = 0]: Uint8Array): boolean {
  return (method & 0x8f) === 8 && (flags & 0x20) === 0 && (method * 256 + flags) % 31 === 0;
}
