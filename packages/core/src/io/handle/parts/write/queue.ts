import { type Bytes, concat, encodeUtf8Into, type Stream, toBytes } from '../../../../runtime/index.js';
import { borrowMemory, MAX_BLOCK, noteLoan, returnMemory, settleLoan } from './blocks.js';

interface Block {
  memory: Bytes;
  start: number;
  end: number;
  /** False once a stream may still be reading this block's memory. */
  reusable: boolean;
  next: Block | undefined;
}

/** The largest number of UTF-8 bytes for one UTF-16 code unit. */
const UTF8_GROWTH = 3;
const MAX_TEXT = Math.floor(MAX_BLOCK / UTF8_GROWTH);

/** Holds unsent bytes, copied into blocks. Strings are joined first, because one large encoding is far cheaper. */
export class WriteQueue {
  private first: Block | undefined = undefined;
  private last: Block | undefined = undefined;
  private encoded = 0;
  /** Text that is not encoded yet. It is sent after the blocks. */
  private text = '';

  get isEmpty(): boolean {
    return this.encoded === 0 && this.text === '';
  }

  get size(): number {
    this.encodeText();
    return this.encoded;
  }

  /** Returns `size > limit`, but encodes the pending text only if the answer depends on it. */
  exceeds(limit: number): boolean {
    if (this.encoded + UTF8_GROWTH * this.text.length <= limit) return false;
    return this.encoded + this.text.length > limit || this.size > limit;
  }

  push(data: Uint8Array | string): void {
    if (typeof data === 'string' && data.length <= MAX_TEXT) {
      if (this.text.length + data.length > MAX_TEXT) this.encodeText();
      this.text += data;
    } else {
      this.encodeText();
      this.pushBytes(toBytes(data));
    }
  }

  /** Writes as much as the stream takes, and returns whether it took any. Throws the stream's error. */
  writeTo(stream: Stream): boolean {
    if (this.encoded === 0 && this.text !== '' && stream.writeText(this.text)) {
      this.text = '';
      return true;
    }
    const before = this.size;
    for (let block = this.first; block; block = this.first) {
      settleLoan(stream);
      const taken = stream.lend(block.memory.subarray(block.start, block.end));
      if (taken === 0) break;
      if (stream.borrowing) block.reusable = false;
      block.start += taken;
      this.encoded -= taken;
      if (block.start < block.end) continue;
      if (!block.reusable && block.memory.length === MAX_BLOCK) noteLoan(stream, block.memory);
      this.dropFirst(block);
    }
    return this.encoded < before;
  }

  takeAll(): Bytes {
    this.encodeText();
    const parts: Bytes[] = [];
    for (let block = this.first; block; block = block.next) parts.push(block.memory.subarray(block.start, block.end));
    const all = concat(parts);
    this.clear();
    return all;
  }

  clear(): void {
    while (this.first) this.dropFirst(this.first);
    this.encoded = 0;
    this.text = '';
  }

  private encodeText(): void {
    if (this.text === '') return;
    const block = this.reserve(UTF8_GROWTH * this.text.length);
    const written = encodeUtf8Into(this.text, block.memory, block.end);
    block.end += written;
    this.encoded += written;
    this.text = '';
  }

  private pushBytes(bytes: Uint8Array): void {
    for (let offset = 0; offset < bytes.length; ) {
      const length = Math.min(bytes.length - offset, MAX_BLOCK - (this.last?.end ?? 0) || MAX_BLOCK);
      const block = this.reserve(length);
      block.memory.set(length === bytes.length ? bytes : bytes.subarray(offset, offset + length), block.end);
      block.end += length;
      offset += length;
    }
    this.encoded += bytes.length;
  }

  /** Returns a last block with room for `length` more bytes. A small block grows, so that one write can send it. */
  private reserve(length: number): Block {
    const { last } = this;
    if (last && last.end + length <= MAX_BLOCK) {
      if (last.end + length <= last.memory.length) return last;
      const larger = borrowMemory(last.end + length);
      larger.set(last.memory.subarray(last.start, last.end), last.start);
      if (last.reusable) returnMemory(last.memory);
      last.memory = larger;
      last.reusable = true;
      return last;
    }
    const block: Block = { memory: borrowMemory(length), start: 0, end: 0, reusable: true, next: undefined };
    if (last) last.next = block;
    else this.first = block;
    this.last = block;
    return block;
  }

  private dropFirst(block: Block): void {
    this.first = block.next;
    if (!block.next) this.last = undefined;
    if (block.reusable) returnMemory(block.memory);
  }
}
