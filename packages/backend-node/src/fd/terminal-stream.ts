import { closeSync, type Stats } from 'node:fs';
import type { ReadStream } from 'node:tty';
import type { Loop } from '@anyevent/core/backend';
import { PipeStream } from '../streams/pipe-stream.js';
import { refersTo } from './descriptor.js';
import { isPtyMaster, terminalOutput } from './terminal-output.js';

/** A terminal, or a pty's master, on a descriptor of its own. */
export class TerminalStream extends PipeStream {
  private readonly fd: number;
  private readonly stats: Stats;

  constructor(loop: Loop, fd: number, stats: Stats) {
    // Despite its name, it can write too.
    const terminal = new (process.getBuiltinModule('node:tty').ReadStream)(fd, { allowHalfOpen: true }).pause();
    super(loop, `descriptor ${fd}`, terminal, stopBlocking(terminal) ? terminalOutput(fd, terminal) : terminal);
    this.fd = fd;
    this.stats = stats;
  }

  protected override dispose(): void {
    super.dispose();
    // libuv opens a terminal anew where it can, and then closes only its own descriptor.
    if (!isPtyMaster(this.stats) && refersTo(this.fd, this.stats)) closeSync(this.fd);
  }
}

/** Node has no public way to make a master non-blocking. If this one goes, writes are left to Node, and may block. */
function stopBlocking(terminal: ReadStream): boolean {
  const { _handle } = terminal as { _handle?: { setBlocking?(blocking: boolean): number } };
  return process.platform !== 'win32' && _handle?.setBlocking?.(false) === 0;
}
