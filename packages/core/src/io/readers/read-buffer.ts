import { allocate, search } from '#host/text';
import { type Bytes, checkData, checkInteger, EMPTY, toBytes } from '../../runtime/index.js';
import { leaveScratch, rentScratch, SCRATCH_SIZE, type Tenant } from './scratch.js';

/** The bytes that have arrived and were not consumed yet. What it hands out stays valid for ever. */
export interface ReadBuffer {
  readonly length: number;
  /** True once no more bytes will come. */
  readonly ended: boolean;
  /** Up to `length` bytes, by default all, without a copy. */
  peek(length?: number): Bytes;
  /** As `peek`, and consumes them. Inside a reader that is provisional, until the outermost reader returns. */
  take(length?: number): Bytes;
  /** The offset of `needle` at or after `from`, or -1. A string is sought as UTF-8. */
  indexOf(needle: Uint8Array | string | number, from?: number): number;
}

/** Up to here a loop is faster than a call into the host. */
const NEAR = 96;

/** V8 keeps an array of this size on its own heap, which costs a tenth of an ArrayBuffer. */
const TINY = 64;

let lastText = '';
let lastNeedle: Uint8Array = EMPTY;

function toNeedle(needle: Uint8Array | string | number): Uint8Array {
  if (typeof needle === 'number') {
    checkInteger('needle', needle, 0, 255);
    return Uint8Array.of(needle);
  }
  checkData('needle', needle);
  if (typeof needle !== 'string') return needle;
  // A custom reader seeks the same text in every frame.
  if (needle !== lastText) [lastText, lastNeedle] = [needle, toBytes(needle)];
  return lastNeedle;
}

function copyOf(bytes: Uint8Array): Bytes {
  const copy = allocate(bytes.length);
  copy.set(bytes);
  return copy;
}

/**
 * One run of unread bytes, `bytes[start..end)`. A chunk that arrives in an empty buffer is adopted, not
 * copied, and no byte of it is ever overwritten, which is why frames can be views. While nobody asks for views, what
 * has to be copied anyway goes into the shared scratch memory.
 */
export class ByteBuffer implements ReadBuffer, Tenant {
  bytes: Bytes = EMPTY;
  start = 0;
  end = 0;
  ended = false;
  /** The offset of `bytes[0]` in the stream. */
  private base = 0;
  /** Of `bytes`, once needed: its getters are slow beside the making of a view. */
  private memory: ArrayBuffer | undefined = undefined;
  private memoryOffset = 0;
  private inScratch = false;
  /** Whether a view has been handed out since the last chunk came. */
  private viewed = false;

  get length(): number {
    return this.end - this.start;
  }

  /** The cursor's offset in the stream. */
  get position(): number {
    return this.base + this.start;
  }

  /** A number that changes whenever there is something new to see. */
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

  /** Bytes to hand out. `at` is an index of `bytes`. */
  view(at: number, length: number): Bytes {
    if (this.inScratch) {
      if (this.end <= TINY) return this.bytes.slice(at, at + length);
      this.keepAll();
    }
    this.viewed = true;
    return this.glimpse(at, length);
  }

  /** Bytes to look at and forget. */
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
    for (const near = Math.min(at + NEAR, last); at <= near; at++) {
      if (bytes[at] !== first) continue;
      let matched = 1;
      while (matched < needle.length && bytes[at + matched] === needle[matched]) matched++;
      if (matched === needle.length) return at - start;
    }
    return at > last ? -1 : search(this.glimpse(start, end - start), needle, at - start);
  }

  /** A chunk that is `lent` is not used after this call. */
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

  /** Lets go of the memory of an empty buffer, which is what an idle connection has. */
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
    if (this.inScratch) leaveScratch();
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
      this.adopt(rentScratch(this), length);
      this.inScratch = true;
    } else {
      // The rest of a small frame needs an exact fit. A large one doubles its room, so that copying stays linear.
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
