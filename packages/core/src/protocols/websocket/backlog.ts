import type { Bytes } from '../../runtime/index.js';

const CAPACITY = 64 * 1024;

/** Joins the messages that wait for a stalled reader. A separate array for each tiny one would cost many times its size. */
export class Backlog {
  private readonly block = new Uint8Array(CAPACITY);
  private length = 0;

  /** Copies `bytes` in, if they fit. */
  add(bytes: Uint8Array): boolean {
    if (this.length + bytes.length > CAPACITY) return false;
    this.block.set(bytes, this.length);
    this.length += bytes.length;
    return true;
  }

  get size(): number {
    return this.length;
  }

  take(): Bytes {
    const bytes = this.block.slice(0, this.length);
    this.length = 0;
    return bytes;
  }
}
