import { closeSync, type Stats } from 'node:fs';
import type { Socket } from 'node:net';
import type { Loop } from '@anyevent/core/backend';
import { PipeStream } from '../streams/pipe-stream.js';
import { pausedTerminal, refersTo } from './descriptor.js';
import { isHangUp, readRemaining } from './terminal-input.js';
import { isPtyMaster, terminalOutput } from './terminal-output.js';

/** A terminal, or a pty's master, on a descriptor of its own. */
export class TerminalStream extends PipeStream {
  private readonly fd: number;
  private readonly stats: Stats;

  constructor(loop: Loop, fd: number, stats: Stats) {
    const terminal = pausedTerminal(fd);
    super(loop, `descriptor ${fd}`, terminal, stopBlocking(terminal) ? terminalOutput(fd, terminal) : terminal);
    this.fd = fd;
    this.stats = stats;
  }

  protected override suspendInput(): void {
    this.input?.pause();
  }

  protected override inputEnded(): void {
    if (isPtyMaster(this.stats) && !this.input?.destroyed) this.receive(readRemaining(this.fd));
    super.inputEnded();
  }

  protected override failReads(error: unknown): void {
    if (isHangUp(error)) this.receiveEnd();
    else super.failReads(error);
  }

  protected override dispose(): void {
    super.dispose();
    // libuv reopens a terminal where it can, and then closes only its own descriptor.
    if (!isPtyMaster(this.stats) && refersTo(this.fd, this.stats)) closeSync(this.fd);
  }
}

/** Node has no public way to make a master non-blocking. Without this private one, Node writes, and may block. */
function stopBlocking(terminal: Socket): boolean {
  const { _handle } = terminal as { _handle?: { setBlocking?(blocking: boolean): number } };
  return process.platform !== 'win32' && _handle?.setBlocking?.(false) === 0;
}
