import { read, write } from 'node:fs';
import type { Loop } from '@anyevent/core/backend';
import { realTimers } from '../host/timers.js';
import { BLOCK_SIZE, firstBlock } from '../streams/chunks.js';
import { FileStream } from './file-stream.js';
import { isHangUp } from './terminal-input.js';

/** The delay, in ms, before retrying a non-blocking descriptor that was not ready. */
const RETRY_DELAY = 5;

/** A pipe write of up to this size is atomic. */
const PIPE_BUF = process.platform === 'linux' ? 4096 : 512;
/** When a pipe fills up in the middle of a write, Deno reports EAGAIN instead of the number of bytes written. */
const MAX_WRITE = process.versions.deno ? PIPE_BUF : BLOCK_SIZE;

/** A descriptor that may block but that the runtime cannot poll, such as a device. Its I/O runs on the thread pool. */
export class PooledStream extends FileStream {
  /** True for the write end of a pipe, which can only be shut down by closing it. */
  private readonly closesOnShutdown: boolean;
  /** This is checked at the start, because `isatty` returns false after a hang-up. */
  private readonly isTerminal = process.getBuiltinModule('node:tty').isatty(this.fd);
  private state: 'open' | 'closing' | 'closed' = 'open';
  private reading = false;
  private linger = Infinity;
  private progressAt = 0;

  constructor(loop: Loop, fd: number, closesOnShutdown = false) {
    super(loop, fd);
    this.closesOnShutdown = closesOnShutdown;
  }

  protected override resume(): void {
    if (this.state === 'open') this.readInto(new Uint8Array(BLOCK_SIZE));
    else this.failReads(this.toStreamError({ code: 'EBADF' }, 'reading'));
  }

  protected override send(bytes: Uint8Array): number {
    const copy = new Uint8Array(firstBlock(bytes));
    this.setSending(true);
    this.writeOut(copy);
    return copy.length;
  }

  protected override sendEnd(): void {
    if (this.closesOnShutdown) this.release(Infinity);
  }

  protected override release(linger: number): void {
    this.linger = linger;
    this.progressAt = this.loop.driver.now();
    if (this.state === 'open') this.state = 'closing';
    this.closeIfDue();
  }

  private readInto(block: Uint8Array<ArrayBuffer>): void {
    this.reading = true;
    read(this.fd, block, 0, block.length, null, (error, length) => {
      this.reading = false;
      if (error?.code === 'EAGAIN') realTimers.after(RETRY_DELAY, () => this.closed || this.readInto(block));
      else if (this.isTerminal && isHangUp(error)) this.receiveEnd();
      else if (error) this.failReads(this.toStreamError(error, 'reading'));
      else if (!this.closed && this.onRead(block, length)) this.resume();
      this.closeIfDue();
    });
  }

  private writeOut(bytes: Uint8Array): void {
    write(this.fd, bytes, 0, Math.min(bytes.length, MAX_WRITE), null, (error, length) => {
      const now = this.loop.driver.now();
      if (error?.code === 'EAGAIN' && now - this.progressAt < this.linger) {
        realTimers.after(RETRY_DELAY, () => this.writeOut(bytes));
      } else if (!error && length < bytes.length) {
        this.progressAt = now;
        this.writeOut(bytes.subarray(length));
      } else {
        if (error) this.failWrites(this.toStreamError(error, 'writing'));
        this.setSending(false);
        this.closeIfDue();
      }
    });
  }

  /** Closes only after a pending read or write, which could otherwise reach another file that reuses the number. */
  private closeIfDue(): void {
    if (this.state !== 'closing' || this.reading || this.sending) return;
    this.state = 'closed';
    this.closeDescriptor();
  }
}
