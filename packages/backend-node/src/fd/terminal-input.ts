// Handles the end of a terminal's input after its other side has closed.
import { readSync } from 'node:fs';
import type { Bytes } from '@anyevent/core/backend';

/** A pty holds far less than this. The limit only matters if another program opens the slave and keeps writing. */
const MAX_REMAINING = 1024 * 1024;

/** Linux reports EIO for a read from a terminal whose other side is closed, where a pipe would report its end. */
export function isHangUp(error: unknown): boolean {
  return (error as NodeJS.ErrnoException | undefined)?.code === 'EIO';
}

/**
 * Reads what is left in a pty's master after Node has reported its end. libuv takes a short read after a hang-up for
 * the end of the input, but a pty gives at most 4 KiB for each read.
 */
export function readRemaining(master: number): Bytes {
  const buffer = new Uint8Array(MAX_REMAINING);
  let size = 0;
  try {
    for (let length = -1; length !== 0 && size < buffer.length; size += length) {
      length = readSync(master, buffer, size, buffer.length - size, null);
    }
  } catch {
    // EIO follows the last byte, and EAGAIN means that the slave was opened again. Either way, this input is over.
  }
  return buffer.slice(0, size);
}
