import { closeSync, type Stats } from 'node:fs';
import type { Loop } from '@anyevent/core/backend';
import { PipeStream } from '../streams/pipe-stream.js';
import { refersTo } from './descriptor.js';

/** A terminal on a descriptor of its own. */
export class TerminalStream extends PipeStream {
  private readonly fd: number;
  private readonly stats: Stats;

  constructor(loop: Loop, fd: number, stats: Stats) {
    // Despite its name, it writes too.
    const terminal = new (process.getBuiltinModule('node:tty').ReadStream)(fd, { allowHalfOpen: true }).pause();
    super(loop, `descriptor ${fd}`, terminal, terminal);
    this.fd = fd;
    this.stats = stats;
  }

  protected override dispose(): void {
    super.dispose();
    // libuv opens a terminal anew where it can, and then closes only its own descriptor.
    if (refersTo(this.fd, this.stats)) closeSync(this.fd);
  }
}
