import { closeSync, fstatSync, readvSync, type Stats, writeSync } from 'node:fs';
import { AnyEventError, type FdHooks, type Loop, type Stream } from '@anyevent/core/backend';
import { NOTHING } from '../streams/chunks.js';
import { PipeStream } from '../streams/pipe-stream.js';
import { SocketStream } from '../streams/socket-stream.js';
import { pausedSocket, refersTo } from './descriptor.js';
import { FileStream } from './file-stream.js';
import { StandardStream } from './standard-stream.js';

export function fdHooks(loop: Loop): FdHooks {
  return {
    open(fd): Stream {
      const stats = inspect(fd);
      const name = `descriptor ${fd}`;
      const isTerminal = stats.isCharacterDevice() && process.getBuiltinModule('node:tty').isatty(fd);
      if (stats.isDirectory()) throw new AnyEventError('EISDIR', `${name} is a directory`);
      if (!(isTerminal || stats.isSocket() || stats.isFIFO())) return new FileStream(loop, fd, stats.isFile());
      if (fd <= 2) return new StandardStream(loop, fd, stats);
      if (isTerminal) return new TerminalStream(loop, fd, stats);
      if (stats.isSocket()) return new SocketStream(loop, pausedSocket(fd, true, true));
      // Moving no bytes is the one way to learn a descriptor's mode, and a pipe takes no notice of it.
      const readable = allowed(() => readvSync(fd, [NOTHING]));
      const writable = allowed(() => writeSync(fd, NOTHING));
      const pipe = pausedSocket(fd, readable, writable);
      return new PipeStream(loop, name, readable ? pipe : undefined, writable ? pipe : undefined);
    },
  };
}

function inspect(fd: number): Stats {
  try {
    return fstatSync(fd);
  } catch (cause) {
    throw (cause as NodeJS.ErrnoException).code === 'EBADF'
      ? new AnyEventError('EBADF', `descriptor ${fd} is not open`, { cause })
      : cause;
  }
}

function allowed(use: () => void): boolean {
  try {
    use();
    return true;
  } catch (error) {
    return (error as NodeJS.ErrnoException).code !== 'EBADF';
  }
}

class TerminalStream extends PipeStream {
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
