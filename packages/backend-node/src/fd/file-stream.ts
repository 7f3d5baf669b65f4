import { closeSync, read, readSync, writeSync } from 'node:fs';
import { type Bytes, type Loop, log, Stream, toAnyEventError } from '@anyevent/core/backend';
import { BLOCK_SIZE, firstBlock } from '../streams/chunks.js';
import { wrongWay } from '../streams/pipe-stream.js';

/**
 * A regular file, or a device such as /dev/null. Neither can be polled, so as in any select loop it is always ready,
 * and is used at once: what was written is then in order with `console.log`, and survives `process.exit`.
 */
export class FileStream extends Stream {
  private readonly fd: number;
  private readonly isRegular: boolean;
  private reading = false;

  constructor(loop: Loop, fd: number, isRegular: boolean) {
    super(loop);
    this.fd = fd;
    this.isRegular = isRegular;
  }

  get kind(): 'pipe' {
    return 'pipe';
  }

  protected get hasRoom(): boolean {
    return true;
  }

  protected override resume(): void {
    if (this.isRegular) this.readFile();
    else this.readDevice();
  }

  protected send(bytes: Uint8Array): number {
    try {
      return writeSync(this.fd, firstBlock(bytes));
    } catch (cause) {
      const error = this.explain(cause, 'writing');
      this.failWrites(error);
      throw error;
    }
  }

  protected sendEnd(): void {}

  protected release(): void {
    // A read on the thread pool could otherwise get the next file to take this number.
    if (this.fd <= 2 || this.reading) return;
    try {
      closeSync(this.fd);
    } catch (error) {
      log.warn(`descriptor ${this.fd} was not closed cleanly: ${toAnyEventError(error).message}`);
    }
  }

  private readFile(): void {
    try {
      for (let more = true; more; ) {
        const block = new Uint8Array(BLOCK_SIZE);
        more = this.arrived(block, readSync(this.fd, block));
      }
    } catch (error) {
      this.failReads(this.explain(error, 'reading'));
    }
  }

  /** A device may wait for its input, so it is read on the thread pool. */
  private readDevice(): void {
    const block = new Uint8Array(BLOCK_SIZE);
    this.reading = true;
    read(this.fd, block, 0, block.length, null, (error, length) => {
      this.reading = false;
      if (this.closed) this.release();
      else if (error) this.failReads(this.explain(error, 'reading'));
      else if (this.arrived(block, length)) this.readDevice();
    });
  }

  /** Whether to read on. */
  private arrived(block: Bytes, length: number): boolean {
    if (length > 0) return this.receive(length < block.length ? block.slice(0, length) : block);
    this.receiveEnd();
    return false;
  }

  private explain(cause: unknown, use: 'reading' | 'writing'): Error {
    const error = toAnyEventError(cause);
    return error.code === 'EBADF' ? wrongWay(`descriptor ${this.fd}`, use) : error;
  }
}
