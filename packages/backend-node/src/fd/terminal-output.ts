// Node writes synchronously to a terminal that is standard output, a pty's master, or cannot be reopened. A full
// terminal would then block the loop, so this module writes through a non-blocking descriptor.
import { constants, fstatSync, openSync, type Stats, writeSync } from 'node:fs';
import type { Writable } from 'node:stream';
import { nodeStream } from '../host/builtins.js';
import { realTimers } from '../host/timers.js';

/** Node cannot poll such a descriptor, so a write is retried after a delay that doubles up to this many ms. */
const MAX_RETRY_DELAY = 32;

/** Linux's number for /dev/ptmx: major 5, minor 2. */
const PTMX = 0x502;

/** Every pty master is the same device, and opening it again creates a new pty. */
export function isPtyMaster(stats: Stats): boolean {
  return process.platform === 'linux' && stats.rdev === PTMX;
}

/** Returns a Writable for the non-blocking `fd`. It writes synchronously if it can, until `owner` is destroyed. */
export function terminalOutput(fd: number, owner?: { destroyed: boolean }): Writable {
  const { Writable } = nodeStream();
  const output = new Writable({ write: (bytes: Uint8Array, _encoding, done) => attempt(bytes, 1, done) });

  function attempt(bytes: Uint8Array, delay: number, done: (error?: Error) => void): void {
    let rest = bytes;
    try {
      if (owner?.destroyed) output.destroy();
      while (rest.length > 0 && !output.destroyed) rest = rest.subarray(writeSync(fd, rest));
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code === 'EAGAIN') {
        const next = rest === bytes ? Math.min(2 * delay, MAX_RETRY_DELAY) : 1;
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
 * Opens a non-blocking descriptor on the same terminal as `fd`. Making `fd` itself non-blocking would affect the shell
 * too. Returns undefined if the system cannot do that, or the terminal belongs to another user.
 */
export function reopenTerminal(fd: number): number | undefined {
  if (process.platform !== 'linux' || isPtyMaster(fstatSync(fd))) return undefined;
  try {
    return openSync(`/proc/self/fd/${fd}`, constants.O_WRONLY | constants.O_NOCTTY | constants.O_NONBLOCK);
  } catch {
    return undefined;
  }
}
