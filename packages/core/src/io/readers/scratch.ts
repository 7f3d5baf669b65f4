import type { Bytes } from '../../runtime/index.js';

/** Room for the largest chunk of a socket, behind as much of an unfinished frame. */
export const SCRATCH_SIZE = 128 * 1024;

export interface Tenant {
  /** Moves the unread bytes into memory of its own. */
  moveOut(): void;
}

let memory: Bytes | undefined;
let tenant: Tenant | undefined;

/**
 * The one piece of memory that read buffers take turns to use. Reading text needs the bytes only for a moment, and
 * fresh memory for each chunk would cost as much as all the parsing.
 */
export function rentScratch(next: Tenant): Bytes {
  if (tenant !== next) tenant?.moveOut();
  tenant = next;
  memory ??= new Uint8Array(SCRATCH_SIZE);
  return memory;
}

export function leaveScratch(): void {
  tenant = undefined;
}
