// Node writes to a terminal synchronously if it is standard output, a pty's master, or one that it cannot open anew. A
// full one then stops the loop. So terminals are written here, through a descriptor that does not block.
import { constants, fstatSync, openSync, type Stats, writeSync } from 'node:fs';
import type { Writable } from 'node:stream';
import { nodeStream } from '../host/builtins.js';
import { realTimers } from '../host/timers.js';

/** Node cannot tell when such a descriptor has room, so it is tried again after a pause that doubles up to this. */
const LONGEST_PAUSE = 32;

/** Linux's number for /dev/ptmx: major 5, minor 2. */
const PTMX = 0x502;

/** Every master is that one device, and opening it again makes a new pty. */
export function isPtyMaster(stats: Stats): boolean {
  return process.platform === 'linux' && stats.rdev === PTMX;
}

/** Writes to the non-blocking `fd`, at once as far as there is room. It stops when `owner` has closed that. */
export function terminalOutput(fd: number, owner?: { destroyed: boolean }): Writable {
  const { Writable } = nodeStream();
  const output = new Writable({ write: (bytes: Uint8Array, _encoding, done) => attempt(bytes, 1, done) });

  function attempt(bytes: Uint8Array, pause: number, done: (error?: Error) => void): void {
    let rest = bytes;
    try {
      if (owner?.destroyed) output.destroy();
      while (rest.length > 0 && !output.destroyed) rest = rest.subarray(writeSync(fd, rest));
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code === 'EAGAIN') {
        const next = rest === bytes ? Math.min(2 * pause, LONGEST_PAUSE) : 1;
        realTimers.after(next, () => attempt(rest, next, done));
      } else {
        done(error as Error);
      }
      return;
    }
    done(rest.length > 0 ? Object.assign(new Error('the terminal is closed'), { code: 'EPIPE' }) : undefined);
  }

  return output;
}

/**
 * A descriptor of our own on the same terminal as `fd`, which does not block. Setting that on `fd` itself would change
 * it for the shell too. Undefined if the system has no such way, or the terminal is another user's.
 */
export function reopenTerminal(fd: number): number | undefined {
  if (process.platform !== 'linux' || isPtyMaster(fstatSync(fd))) return undefined;
  try {
    return openSync(`/proc/self/fd/${fd}`, constants.O_WRONLY | constants.O_NOCTTY | constants.O_NONBLOCK);
  } catch {
    return undefined;
  }
}
