import { closeSync, readSync, writeSync } from 'node:fs';
import { type AnyEventError, type Bytes, type Loop, log, Stream, toAnyEventError } from '@anyevent/core/backend';
import { BLOCK_SIZE, firstBlock } from '../streams/chunks.js';
import { wrongDirectionError } from '../streams/pipe-stream.js';

/**
 * A regular file. As in any select loop, it is always ready. I/O is synchronous, so output stays in order with
 * `console.log` and survives `process.exit`.
 */
export class FileStream extends Stream {
  protected readonly fd: number;

  constructor(loop: Loop, fd: number) {
    super(loop);
    this.fd = fd;
  }

  get kind(): 'pipe' {
    return 'pipe';
  }

  protected get hasRoom(): boolean {
    return !this.sending;
  }

  protected override resume(): void {
    try {
      for (let more = true; more; ) {
        const block = new Uint8Array(BLOCK_SIZE);
        more = this.onRead(block, readSync(this.fd, block));
      }
    } catch (error) {
      this.failReads(this.toStreamError(error, 'reading'));
    }
  }

  protected send(bytes: Uint8Array): number {
    try {
      return writeSync(this.fd, firstBlock(bytes));
    } catch (cause) {
      const error = this.toStreamError(cause, 'writing');
      this.failWrites(error);
      throw error;
    }
  }

  protected sendEnd(): void {}

  protected release(_linger: number): void {
    this.closeDescriptor();
  }

  protected closeDescriptor(): void {
    try {
      if (this.fd > 2) closeSync(this.fd);
    } catch (error) {
      log.warn(`descriptor ${this.fd} was not closed cleanly: ${toAnyEventError(error).message}`);
    }
  }

  /** Handles the result of one read. Returns whether to keep reading. */
  protected onRead(block: Bytes, length: number): boolean {
    if (length > 0) return this.receive(length < block.length ? block.slice(0, length) : block);
    this.receiveEnd();
    return false;
  }

  protected toStreamError(cause: unknown, use: 'reading' | 'writing'): AnyEventError {
    const error = toAnyEventError(cause);
    return error.code === 'EBADF' ? wrongDirectionError(`descriptor ${this.fd}`, use) : error;
  }
}
