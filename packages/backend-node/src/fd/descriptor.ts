import { fstatSync, type Stats } from 'node:fs';
import type { OnReadOpts, Socket, SocketConstructorOpts } from 'node:net';
import { AnyEventError } from '@anyevent/core/backend';
import { nodeNet } from '../host/builtins.js';
import { BLOCK_SIZE } from '../streams/chunks.js';

/** Bun's `net.Socket` does not read a descriptor, and Deno's refuses one that the program opened. */
export const CAN_POLL = !process.versions.bun && !process.versions.deno;

let scratch: Uint8Array | undefined;

/** Wraps a pipe or stream socket so that it reads nothing before `resume` or after `pause`. */
export function pausedSocket(fd: number, readable: boolean, writable: boolean): Socket {
  return paused((onread) => wrap(fd, { readable, writable, allowHalfOpen: true, onread }));
}

/** Like `pausedSocket`, but for a terminal. Despite its name, `tty.ReadStream` can also write. */
export function pausedTerminal(fd: number): Socket {
  const { ReadStream } = process.getBuiltinModule('node:tty');
  return paused((onread) => new ReadStream(fd, { onread, allowHalfOpen: true } as SocketConstructorOpts));
}

/** Node's `pause` stops reading from the system only for a socket that has `onread`. */
function paused(open: (onread: OnReadOpts) => Socket): Socket {
  scratch ??= new Uint8Array(BLOCK_SIZE);
  const callback = (length: number, buffer: Uint8Array): boolean => socket.push(buffer.slice(0, length));
  const socket: Socket = open({ buffer: scratch, callback });
  // A `resume` or a chunk just before the pause queues a tick that restarts reading, so pause again after that tick.
  const pauseAgain = (): unknown => socket.isPaused() && socket.pause();
  return socket.pause().on('pause', () => process.nextTick(() => process.nextTick(pauseAgain)));
}

function wrap(fd: number, options: SocketConstructorOpts & { onread: OnReadOpts }): Socket {
  try {
    return new (nodeNet().Socket)({ ...options, fd });
  } catch (cause) {
    const { code } = cause as NodeJS.ErrnoException;
    if (code === 'EEXIST') throw new AnyEventError('EBUSY', `descriptor ${fd} is in use by another stream`, { cause });
    if (code !== 'ERR_INVALID_FD_TYPE') throw cause;
    throw new AnyEventError('EPROTOTYPE', `descriptor ${fd} is a socket, but not a stream socket`, { cause });
  }
}

/** Whether `fd` is open on the file that `stats` describes. */
export function refersTo(fd: number, stats: Stats): boolean {
  try {
    const { dev, ino } = fstatSync(fd);
    return dev === stats.dev && ino === stats.ino;
  } catch {
    return false;
  }
}
