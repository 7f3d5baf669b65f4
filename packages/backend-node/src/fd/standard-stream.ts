import type { Stats } from 'node:fs';
import type { Readable } from 'node:stream';
import type { Loop } from '@anyevent/core/backend';
import { copyChunk } from '../streams/chunks.js';
import { NodeStream } from '../streams/node-stream.js';
import { wrongDirectionError } from '../streams/pipe-stream.js';
import { refersTo } from './descriptor.js';
import { type BorrowedInput, borrowInput, standardInput, standardOutput } from './standard-io.js';
import { isHangUp, readRemaining } from './terminal-input.js';
import { isPtyMaster } from './terminal-output.js';

/** A pipe, socket or terminal on descriptor 0, 1 or 2. It is never shut down or closed: the program still needs it. */
export class StandardStream extends NodeStream {
  private readonly stats: Stats;
  private borrowed: BorrowedInput | undefined;

  constructor(loop: Loop, fd: number, stats: Stats) {
    // A terminal, or the socket that inetd passes, can be on all three descriptors, and each is then bidirectional.
    const outputFd = fd > 0 ? fd : [1, 2].find((each) => refersTo(each, stats));
    const input = refersTo(0, stats) ? standardInput() : undefined;
    super(loop, input, outputFd === undefined ? undefined : standardOutput(outputFd));
    this.stats = stats;
    if (!this.input) this.failReads(wrongDirectionError(`descriptor ${fd}`, 'reading'));
    if (!this.output) this.failWrites(wrongDirectionError(`descriptor ${fd}`, 'writing'));
  }

  get kind(): 'pipe' {
    return 'pipe';
  }

  protected override resume(): void {
    const { input } = this;
    if (!input || this.closed) return;
    if (input.errored) this.onError(input.errored);
    else if (input.readableEnded || input.destroyed) this.onEnd();
    else this.borrowed ??= this.startReading(input);
    this.borrowed?.resume();
  }

  protected override suspendInput(): void {
    this.borrowed?.suspend();
  }

  /** Programs and test runners replace `process.stdout.write`, and may keep what they are given. */
  protected override sendBorrowed(bytes: Uint8Array): number {
    return this.send(bytes);
  }

  protected override sendEnd(): void {}

  protected override written(error?: Error | null): void {
    // The same error is about to be emitted, and with no listener that would end the process.
    if (error && this.output?.listenerCount('error') === 0) this.output.once('error', () => {});
    super.written(error);
  }

  protected override release(linger: number): void {
    this.input?.off('end', this.onEnd).off('close', this.onEnd).off('error', this.onError);
    this.borrowed?.release();
    super.release(linger);
  }

  protected override dispose(): void {}

  private startReading(input: Readable): BorrowedInput {
    input.on('end', this.onEnd).on('close', this.onEnd).on('error', this.onError);
    return borrowInput(input, (chunk) => {
      if (!this.receive(copyChunk(chunk, input))) input.pause();
    });
  }

  private readonly onEnd = (): void => {
    // Only an end that the system reported means a hang-up. After `process.stdin.destroy()`, this read would block.
    if (this.input?.readableEnded && isPtyMaster(this.stats)) this.receive(readRemaining(0));
    this.receiveEnd();
  };

  private readonly onError = (error: Error): void => {
    if (this.stats.isCharacterDevice() && isHangUp(error)) this.receiveEnd();
    else this.failReads(error);
  };
}
