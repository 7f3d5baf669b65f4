import type { Readable, Writable } from 'node:stream';
import { AnyEventError, type Loop } from '@anyevent/core/backend';
import { NodeStream } from './node-stream.js';

const IS_BUN = process.versions.bun !== undefined;

/** Returns the error for using a one-way stream in the other direction. */
export function wrongDirectionError(name: string, use: 'reading' | 'writing'): AnyEventError {
  return new AnyEventError('EBADF', `${name} is not open for ${use}`);
}

/** On some runtimes, pipes are not sockets and have no `unref`. */
export function unref(stream: Readable | Writable | undefined): void {
  (stream as { unref?(): void } | undefined)?.unref?.();
}

/** A pipe to read, a pipe to write, or one of each. They end and fail independently. */
export class PipeStream extends NodeStream {
  constructor(loop: Loop, name: string, input: Readable | undefined, output: Writable | undefined) {
    super(loop, input, output);
    if (!input) this.failReads(wrongDirectionError(name, 'reading'));
    if (!output) this.failWrites(wrongDirectionError(name, 'writing'));
    unref(input);
    unref(output);
    this.adopt();
  }

  get kind(): 'pipe' {
    return 'pipe';
  }

  /** Bun's pipes buffer internally, so only a write's callback shows that the bytes have been sent. */
  protected override isBuffering(output: Writable): boolean {
    return IS_BUN || super.isBuffering(output);
  }

  /** A pipe has no separate shutdown to wait for. */
  protected override get flushing(): boolean {
    return this.sending;
  }
}
