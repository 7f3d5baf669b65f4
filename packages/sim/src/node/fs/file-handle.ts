import fs from 'node:fs';
import { promisify } from 'node:util';
import { streamWrap } from '../base/private-api.js';
import { errno } from '../net/system-calls.js';

const { close, closeSync, read } = fs;

const CHUNK = 64 * 1024;

/** Stands in for the native object inside a FileHandle of node:fs/promises. Its descriptor may be simulated or real. */
export class SimulatedFileHandle {
  fd: number;
  /** Node 20's `readableWebStream` reads through this callback, `readStart` and `readStop`. */
  onread: ((chunk?: ArrayBuffer) => void) | undefined;
  private wanted = false;
  private reading = false;

  constructor(fd: number) {
    this.fd = fd;
  }

  getAsyncId(): number {
    return this.fd;
  }

  close(): Promise<void> {
    return promisify(close)(this.releaseFD());
  }

  closeSync(): void {
    closeSync(this.releaseFD());
  }

  releaseFD(): number {
    const { fd } = this;
    this.fd = -1;
    this.wanted = false;
    return fd;
  }

  readStart(): void {
    this.wanted = true;
    if (this.reading || this.fd < 0) return;
    this.reading = true;
    const chunk = new Uint8Array(CHUNK);
    read(this.fd, chunk, 0, CHUNK, null, (error, length) => {
      this.reading = false;
      if (this.fd < 0) return;
      const ended = error !== null || length === 0;
      streamWrap.streamBaseState[streamWrap.kReadBytesOrError] = ended ? errno('EOF') : length;
      this.onread?.(chunk.buffer.slice(0, length));
      if (this.wanted && !ended) this.readStart();
    });
  }

  readStop(): void {
    this.wanted = false;
  }

  /** Returns 1, which means that the shutdown is already complete. */
  shutdown(): number {
    this.readStop();
    return 1;
  }
}
