import { fstatSync, readvSync, type Stats, writeSync } from 'node:fs';
import { AnyEventError, type FdHooks, type Loop, type Stream } from '@anyevent/core/backend';
import { isMainThread } from '../host/thread.js';
import { NOTHING } from '../streams/chunks.js';
import { PipeStream } from '../streams/pipe-stream.js';
import { SocketStream } from '../streams/socket-stream.js';
import { CAN_POLL, pausedSocket } from './descriptor.js';
import { FileStream } from './file-stream.js';
import { PooledStream } from './pooled-stream.js';
import { StandardStream } from './standard-stream.js';
import { TerminalStream } from './terminal-stream.js';

export function fdHooks(loop: Loop): FdHooks {
  return {
    open(fd): Stream {
      const stats = statDescriptor(fd);
      if (stats.isFile()) return new FileStream(loop, fd);
      const isTerminal = stats.isCharacterDevice() && process.getBuiltinModule('node:tty').isatty(fd);
      if (!(isTerminal || stats.isSocket() || stats.isFIFO())) return new PooledStream(loop, fd);
      if (fd <= 2) return isMainThread() || CAN_POLL ? new StandardStream(loop, fd, stats) : new PooledStream(loop, fd);
      if (stats.isSocket()) return openSocket(loop, fd);
      if (stats.isFIFO()) return openPipe(loop, fd);
      return CAN_POLL ? new TerminalStream(loop, fd, stats) : new PooledStream(loop, fd);
    },
  };
}

function openSocket(loop: Loop, fd: number): Stream {
  if (!CAN_POLL)
    throw new AnyEventError('ENOTSUP', `descriptor ${fd} is a socket, which this runtime cannot take over`);
  return new SocketStream(loop, pausedSocket(fd, true, true));
}

function openPipe(loop: Loop, fd: number): Stream {
  // Node cannot query a descriptor's access mode. A zero-byte read or write reveals it without affecting the pipe.
  const readable = allowed(() => readvSync(fd, [NOTHING]));
  if (!CAN_POLL) return new PooledStream(loop, fd, !readable);
  const writable = allowed(() => writeSync(fd, NOTHING));
  const pipe = pausedSocket(fd, readable, writable);
  return new PipeStream(loop, `descriptor ${fd}`, readable ? pipe : undefined, writable ? pipe : undefined);
}

/** Throws if `fd` is not open, or is a directory. */
export function statDescriptor(fd: number): Stats {
  try {
    const stats = fstatSync(fd);
    if (!stats.isDirectory()) return stats;
  } catch (cause) {
    if ((cause as NodeJS.ErrnoException).code !== 'EBADF') throw cause;
    throw new AnyEventError('EBADF', `descriptor ${fd} is not open`, { cause });
  }
  throw new AnyEventError('EISDIR', `descriptor ${fd} is a directory`);
}

function allowed(use: () => void): boolean {
  try {
    use();
    return true;
  } catch (error) {
    return (error as NodeJS.ErrnoException).code !== 'EBADF';
  }
}
