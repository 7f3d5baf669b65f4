import type { Readable, Writable } from 'node:stream';
import { AnyEventError, type Loop } from '@anyevent/core/backend';
import { NodeStream } from './node-stream.js';

const IS_BUN = process.versions.bun !== undefined;

/** What a stream that goes one way only says when it is used the other way. */
export function wrongWay(name: string, use: 'reading' | 'writing'): AnyEventError {
  return new AnyEventError('EBADF', `${name} is not open for ${use}`);
}

/** Not every host's pipes are sockets, with a handle to unref. */
export function unref(stream: Readable | Writable | undefined): void {
  (stream as { unref?(): void } | undefined)?.unref?.();
}

/** A pipe to read, a pipe to write, or one of each. They end and fail independently. */
export class PipeStream extends NodeStream {
  constructor(loop: Loop, name: string, input: Readable | undefined, output: Writable | undefined) {
    super(loop, input, output);
    if (!input) this.failReads(wrongWay(name, 'reading'));
    if (!output) this.failWrites(wrongWay(name, 'writing'));
    unref(input);
    unref(output);
    this.adopt();
  }

  get kind(): 'pipe' {
    return 'pipe';
  }

  /** Bun's pipes buffer out of sight, and only a write's callback tells when it has left. */
  protected override isBuffering(output: Writable): boolean {
    return IS_BUN || super.isBuffering(output);
  }

  /** Closing a pipe is all there is to shutting it down. */
  protected override get flushing(): boolean {
    return this.sending;
  }
}
