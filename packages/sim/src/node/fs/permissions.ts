// A machine runs as the user of the real process, so permissions apply to a volume as they do to a real folder.
import type { Ownership } from '../../disk/disk.js';
import { Folder, type Inode } from '../../disk/inodes.js';
import { fail } from './errors.js';

export const READ = 4;
export const WRITE = 2;
export const EXECUTE = 1;

const uid = process.geteuid?.() ?? 0;
const gid = process.getegid?.() ?? 0;
const groups = process.getgroups?.() ?? [gid];

/** Returns the ownership of a new inode. The umask applies to `mode`. */
export function ownership(mode: number): Ownership {
  return { mode: mode & 0o7777 & ~process.umask(), uid, gid };
}

/** Fails with EACCES unless the user has all of the `wanted` permissions. */
export function checkAccess(inode: Inode, wanted: number): void {
  if ((granted(inode) & wanted) !== wanted) fail('EACCES');
}

function granted(inode: Inode): number {
  const { attributes } = inode;
  if (uid === 0) return inode instanceof Folder || attributes.mode & 0o111 ? READ | WRITE | EXECUTE : READ | WRITE;
  return attributes.mode >> (attributes.uid === uid ? 6 : groups.includes(attributes.gid) ? 3 : 0);
}

/** Fails with EPERM unless the user may give a file to this owner and group. */
export function checkOwner(newUid: number, newGid: number): void {
  if (uid !== 0 && (newUid !== uid || !groups.includes(newGid))) fail('EPERM');
}
