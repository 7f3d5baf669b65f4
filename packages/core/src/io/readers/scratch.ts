import type { Bytes } from '../../runtime/index.js';

/** Enough for a socket's largest chunk, after an unfinished frame of the same size. */
export const SCRATCH_SIZE = 128 * 1024;

export interface ScratchUser {
  /** Moves the unread bytes out of the scratch memory. */
  moveOut(): void;
}

let memory: Bytes | undefined;
let currentUser: ScratchUser | undefined;

/**
 * Takes the scratch memory that all read buffers share, evicting its previous user. Reading text needs the bytes only
 * briefly, and allocating memory for each chunk would cost as much as all the parsing.
 */
export function acquireScratch(next: ScratchUser): Bytes {
  if (currentUser !== next) currentUser?.moveOut();
  currentUser = next;
  memory ??= new Uint8Array(SCRATCH_SIZE);
  return memory;
}

export function releaseScratch(): void {
  currentUser = undefined;
}
