import { allocate, search } from '#host/text';
import { type Bytes, checkData, checkInteger, EMPTY, toBytes } from '../../runtime/index.js';
import { acquireScratch, releaseScratch, SCRATCH_SIZE, type ScratchUser } from './scratch.js';

/** The bytes that have arrived and have not been consumed. The views that it returns stay valid indefinitely. */
export interface ReadBuffer {
  /** The number of bytes in the buffer. */
  readonly length: number;
  /** Whether the stream has ended, so that no more bytes will arrive. */
  readonly ended: boolean;
  /** Returns up to `length` bytes, by default all, without copying or consuming them. */
  peek(length?: number): Bytes;
  /** Returns bytes like `peek`, and consumes them. Inside a reader, that is undone if the outermost reader must wait. */
  take(length?: number): Bytes;
  /** Returns the offset of `needle` at or after `from`, or -1. A string is searched for as UTF-8. */
  indexOf(needle: Uint8Array | string | number, from?: number): number;
}

/** Within this distance, a JavaScript loop is faster than a native search. */
const LOOP_SEARCH_RANGE = 96;

/** V8 keeps an array of this size on its own heap, which costs a tenth of an ArrayBuffer. */
const MAX_ON_HEAP = 64;

let lastText = '';
let lastNeedle: Uint8Array = EMPTY;

function toNeedle(needle: Uint8Array | string | number): Uint8Array {
  if (typeof needle === 'number') {
    checkInteger('needle', needle, 0, 255);
    return Uint8Array.of(needle);
  }
  checkData('needle', needle);
  if (typeof needle !== 'string') return needle;
  // A custom reader usually searches for the same text in every frame.
  if (needle !== lastText) [lastText, lastNeedle] = [needle, toBytes(needle)];
  return lastNeedle;
}

function copyOf(bytes: Uint8Array): Bytes {
  const copy = allocate(bytes.length);
  copy.set(bytes);
  return copy;
}

/**
 * The unread bytes, `bytes[start..end)`. A chunk that arrives in an empty buffer is adopted without a copy and is never
 * overwritten, so frames can be views of it. While no views are requested, bytes that must be copied anyway go into the
 * shared scratch memory.
 */
export class ByteBuffer implements ReadBuffer, ScratchUser {
  bytes: Bytes = EMPTY;
  start = 0;
  end = 0;
  ended = false;
  /** The offset of `bytes[0]` in the stream. */
  private base = 0;
  /** The cached `buffer` and `byteOffset` of `bytes`, whose getters are slow compared with creating a view. */
  private memory: ArrayBuffer | undefined = undefined;
  private memoryOffset = 0;
  private inScratch = false;
  /** Whether a view has been returned since the last chunk arrived. */
  private viewed = false;

  get length(): number {
    return this.end - this.start;
  }

  /** The cursor's offset in the stream. */
  get position(): number {
    return this.base + this.start;
  }

  /** A number that changes whenever bytes arrive or are consumed, or the stream ends. */
  get revision(): number {
    return 2 * this.base + this.start + this.end + (this.ended ? 1 : 0);
  }

  peek(length?: number): Bytes {
    return this.view(this.start, this.clamp(length));
  }

  take(length?: number): Bytes {
    return this.consume(this.clamp(length));
  }

  indexOf(needle: Uint8Array | string | number, from = 0): number {
    checkInteger('from', from);
    return this.find(toNeedle(needle), from);
  }

  /** Returns a view that the caller may keep. `at` is an index of `bytes`. */
  view(at: number, length: number): Bytes {
    if (this.inScratch) {
      if (this.end <= MAX_ON_HEAP) return this.bytes.slice(at, at + length);
      this.keepAll();
    }
    this.viewed = true;
    return this.glimpse(at, length);
  }

  /** Returns a temporary view, which may point into the scratch memory and so must not be kept. */
  glimpse(at: number, length: number): Bytes {
    if (this.memory === undefined) {
      this.memory = this.bytes.buffer;
      this.memoryOffset = this.bytes.byteOffset;
    }
    return new Uint8Array(this.memory, this.memoryOffset + at, length);
  }

  consume(length: number): Bytes {
    const taken = this.view(this.start, length);
    this.start += length;
    return taken;
  }

  find(needle: Uint8Array, from: number): number {
    const { bytes, start, end } = this;
    if (needle.length === 0) return Math.min(from, end - start);
    const last = end - needle.length;
    const first = needle[0];
    let at = start + from;
    for (const near = Math.min(at + LOOP_SEARCH_RANGE, last); at <= near; at++) {
      if (bytes[at] !== first) continue;
      let matched = 1;
      while (matched < needle.length && bytes[at + matched] === needle[matched]) matched++;
      if (matched === needle.length) return at - start;
    }
    return at > last ? -1 : search(this.glimpse(start, end - start), needle, at - start);
  }

  /** Adds a chunk. A `lent` chunk is copied, because its memory is valid only during this call. */
  append(chunk: Bytes, lent: boolean): void {
    if (this.length === 0 && !lent) {
      this.adopt(chunk, chunk.length);
    } else {
      if (this.end + chunk.length > this.bytes.length) this.makeRoom(chunk.length);
      this.bytes.set(chunk, this.end);
      this.end += chunk.length;
    }
    this.viewed = false;
  }

  moveOut(): void {
    this.adopt(copyOf(this.glimpse(this.start, this.length)), this.length);
  }

  /** Releases the memory of an empty buffer, so that an idle connection holds none. */
  trim(): void {
    if (this.start === this.end && this.bytes !== EMPTY) this.adopt(EMPTY, 0);
  }

  protected adopt(bytes: Bytes, length: number): void {
    this.base += this.start;
    this.use(bytes);
    this.start = 0;
    this.end = length;
  }

  /** Leaves the scratch memory, and keeps every index valid. */
  protected keepAll(): void {
    this.use(copyOf(this.glimpse(0, this.end)));
  }

  private use(bytes: Bytes): void {
    if (this.inScratch) releaseScratch();
    this.inScratch = false;
    this.bytes = bytes;
    this.memory = undefined;
  }

  private makeRoom(extra: number): void {
    const { length } = this;
    const unread = length > 0 ? this.glimpse(this.start, length) : EMPTY;
    const small = length <= extra;
    if (small && !this.viewed && length + extra <= SCRATCH_SIZE) {
      this.adopt(EMPTY, 0);
      this.adopt(acquireScratch(this), length);
      this.inScratch = true;
    } else {
      // A small frame's remainder gets an exact fit. A large frame doubles its capacity, so that copying stays linear.
      this.adopt(small ? allocate(length + extra) : new Uint8Array(2 * length), length);
    }
    if (length > 0) this.bytes.set(unread);
  }

  private clamp(length: number | undefined): number {
    if (length === undefined || length === Infinity) return this.length;
    checkInteger('length', length);
    return Math.min(length, this.length);
  }
}
