// The system calls that change the names in a volume's folders. Each checks for errors in the order of Linux.
import { constants } from 'node:fs';
import { sep } from 'node:path';
import type { Disk } from '../../disk/disk.js';
import { type Attributes, File, Folder, type Inode, Symlink } from '../../disk/inodes.js';
import type { Entry } from '../../disk/journal.js';
import { fail } from './errors.js';
import { type Location, MAX_PATH } from './mounts.js';
import { checkAccess, EXECUTE, ownership, READ, WRITE } from './permissions.js';

/** Node does not declare these constants. */
export const { UV_DIRENT_FILE, UV_DIRENT_DIR, UV_DIRENT_LINK } = constants as unknown as Record<
  'UV_DIRENT_FILE' | 'UV_DIRENT_DIR' | 'UV_DIRENT_LINK',
  number
>;

/** Returns the entry that gives the location's name this inode, if the user may change its folder. */
function entryFor({ folder, name }: Location, inode: Inode | undefined): Entry {
  // Only a volume's root and its parents get here without a folder, and they are mount points.
  if (!folder) fail('EBUSY');
  checkAccess(folder, WRITE | EXECUTE);
  return { folder, name: name as string, inode };
}

function change(disk: Disk, ...entries: Entry[]): void {
  const { time } = disk;
  for (const { folder, name, inode } of entries) {
    folder.touch(time);
    for (const affected of [inode, folder.entries.get(name)]) if (affected) affected.attributes.changed = time;
  }
  disk.journal.apply(...entries);
}

function addName(disk: Disk, at: Location, inode: Inode): void {
  const entry = entryFor(at, inode);
  if (disk.full) fail('ENOSPC');
  change(disk, entry);
}

/** Checks that a link can get this name. */
function checkNewName(at: Location): void {
  if (at.inode) fail('EEXIST');
  if (at.trailingSlash) fail('ENOENT');
}

function deviceOf({ folder, inode }: Location): number | undefined {
  return (folder ?? inode)?.attributes.device;
}

export function allocate(disk: Disk, at: Location, mode: number): Attributes {
  return disk.allocate(deviceOf(at) as number, ownership(mode));
}

export function createFile(disk: Disk, at: Location, mode: number): File {
  const file = new File(allocate(disk, at, mode));
  addName(disk, at, file);
  return file;
}

export function mkdir(disk: Disk, at: Location, mode: number): void {
  if (at.inode) fail('EEXIST');
  addName(disk, at, new Folder(allocate(disk, at, mode & 0o1777)));
}

export function symlink(disk: Disk, target: string, at: Location): void {
  if (target === '') fail('ENOENT');
  if (target.length > MAX_PATH) fail('ENAMETOOLONG');
  checkNewName(at);
  addName(disk, at, new Symlink({ ...allocate(disk, at, 0), mode: 0o777 }, target));
}

export function link(disk: Disk, from: Location, to: Location): void {
  checkNewName(to);
  if (deviceOf(from) !== deviceOf(to)) fail('EXDEV');
  if (from.inode instanceof Folder) fail('EPERM');
  addName(disk, to, from.inode as Inode);
}

export function unlink(disk: Disk, at: Location): void {
  if (!at.inode) fail('ENOENT');
  if (at.inode instanceof Folder) fail('EISDIR');
  if (at.trailingSlash) fail('ENOTDIR');
  change(disk, entryFor(at, undefined));
}

export function rmdir(disk: Disk, at: Location): void {
  if (at.name === '.') fail('EINVAL');
  if (!at.inode) fail('ENOENT');
  if (!(at.inode instanceof Folder)) fail('ENOTDIR');
  // Node's recursive removal empties a folder only if this error comes before EBUSY.
  if (at.name === '..' || at.inode.entries.size > 0) fail('ENOTEMPTY');
  change(disk, entryFor(at, undefined));
}

export function rename(disk: Disk, from: Location, to: Location): void {
  if (deviceOf(from) !== deviceOf(to)) fail('EXDEV');
  if (!from.folder || !to.folder) fail('EBUSY');
  const { inode } = from;
  if (!inode) fail('ENOENT');
  const isFolder = inode instanceof Folder;
  if (!isFolder && (from.trailingSlash || to.trailingSlash)) fail('ENOTDIR');
  if (to.path.startsWith(from.path + sep)) fail('EINVAL');
  if (from.path.startsWith(to.path + sep)) fail('ENOTEMPTY');
  if (inode === to.inode) return;
  const entries = [entryFor(from, undefined), entryFor(to, inode)];
  if (to.inode instanceof Folder) {
    if (!isFolder) fail('EISDIR');
    if (to.inode.entries.size > 0) fail('ENOTEMPTY');
  } else if (to.inode && isFolder) fail('ENOTDIR');
  change(disk, ...entries);
}

/** Returns the raw names in a folder, with the type of each. */
export function list(inode: Inode | undefined): [name: string, type: number][] {
  if (!(inode instanceof Folder)) fail('ENOTDIR');
  checkAccess(inode, READ);
  return [...inode.entries].map(([name, child]) => [
    name,
    child instanceof File ? UV_DIRENT_FILE : child instanceof Folder ? UV_DIRENT_DIR : UV_DIRENT_LINK,
  ]);
}
