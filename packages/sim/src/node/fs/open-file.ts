import { constants } from 'node:fs';
import type { Disk } from '../../disk/disk.js';
import { File, Folder, Symlink } from '../../disk/inodes.js';
import { fail } from './errors.js';
import { createFile } from './folders.js';
import type { Location, Lookup } from './mounts.js';
import { checkAccess, READ, WRITE } from './permissions.js';

const { O_APPEND, O_CREAT, O_DIRECTORY, O_DSYNC, O_EXCL, O_NOFOLLOW, O_RDWR, O_SYNC, O_TRUNC, O_WRONLY } = constants;

/** Whether opening with these flags can change the disk. */
export function opensForWriting(flags: number): boolean {
  return (flags & (O_WRONLY | O_RDWR | O_CREAT | O_TRUNC)) !== 0;
}

export function lookupForOpen(flags: number): Lookup {
  if (flags & O_CREAT) return flags & (O_EXCL | O_NOFOLLOW) ? 'entry' : 'create';
  return flags & O_NOFOLLOW ? 'link' : 'follow';
}

/** A file or folder of a volume, as one descriptor sees it. */
export class OpenFile {
  readonly disk: Disk;
  readonly inode: File | Folder;
  private readonly flags: number;
  private position = 0;

  /** Opens the location, which it creates or truncates if `flags` say so. */
  constructor(disk: Disk, at: Location, flags: number, mode: number) {
    this.disk = disk;
    this.flags = flags;
    const { inode } = at;
    if (flags & O_CREAT && at.trailingSlash && at.folder) fail('EISDIR');
    if (flags & O_CREAT && flags & O_EXCL && inode) fail('EEXIST');
    if (!inode) {
      this.inode = createFile(disk, at, mode);
      return;
    }
    if (flags & O_DIRECTORY && !(inode instanceof Folder)) fail('ENOTDIR');
    if (inode instanceof Symlink) fail('ELOOP');
    if (inode instanceof Folder && opensForWriting(flags)) fail('EISDIR');
    checkAccess(inode, (this.readable ? READ : 0) | (this.writable || flags & O_TRUNC ? WRITE : 0));
    if (inode instanceof File && flags & O_TRUNC) inode.truncate(0, disk.time);
    this.inode = inode;
  }

  private get readable(): boolean {
    return (this.flags & O_WRONLY) === 0;
  }

  private get writable(): boolean {
    return (this.flags & (O_WRONLY | O_RDWR)) !== 0;
  }

  /** Fills the buffers, and returns the number of bytes. Without `position`, it uses and moves the file's own. */
  read(buffers: readonly Uint8Array[], position: number | undefined): number {
    const { inode } = this;
    if (!this.readable) fail('EBADF');
    if (inode instanceof Folder) fail('EISDIR');
    const start = position ?? this.position;
    let end = start;
    for (const buffer of buffers) end += inode.content.readInto(buffer, end);
    if (position === undefined) this.position = end;
    // As with Linux's `relatime`, only the first read after a change counts as an access.
    if (inode.attributes.accessed <= inode.attributes.changed) inode.attributes.accessed = this.disk.time;
    return end - start;
  }

  /** Writes all of `bytes` or none. As on Linux, a file that was opened for appending ignores `position`. */
  write(bytes: Uint8Array, position: number | undefined): number {
    const { inode, flags } = this;
    if (!this.writable || inode instanceof Folder) fail('EBADF');
    if (bytes.length === 0) return 0;
    const start = flags & O_APPEND ? inode.content.size : (position ?? this.position);
    this.checkRoom(inode, start + bytes.length);
    inode.write(bytes, start, this.disk.time);
    if (position === undefined) this.position = start + bytes.length;
    if (flags & (O_SYNC | O_DSYNC)) inode.sync();
    return bytes.length;
  }

  truncate(size: number): void {
    const { inode } = this;
    if (!this.writable || inode instanceof Folder) fail('EINVAL');
    this.checkRoom(inode, size);
    inode.truncate(size, this.disk.time);
  }

  /** Syncs the content of a file, or the names in a folder. */
  sync(): void {
    if (this.inode instanceof File) this.inode.sync();
    else this.disk.journal.sync(this.inode);
  }

  private checkRoom(file: File, size: number): void {
    if (size > Number.MAX_SAFE_INTEGER) fail('EFBIG');
    if (this.disk.full && size > file.content.size) fail('ENOSPC');
  }
}
