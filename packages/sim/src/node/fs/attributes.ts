// The system calls that read and change the attributes of an inode.
import { constants } from 'node:fs';
import type { Disk } from '../../disk/disk.js';
import { File, Folder, type Inode } from '../../disk/inodes.js';
import { statFsValues, statValues } from '../base/private-api.js';
import { checkOwner } from './permissions.js';

const BLOCK_SIZE = 4096;
/** What `statfs` reports: an ext4 file system of 64 GiB, which is either empty or full. */
const EXT4 = 0xef53;
const BLOCKS = 2 ** 24;
/** The id that leaves an owner or a group unchanged. It arrives as -1 or as its unsigned form. */
const UNCHANGED = 2 ** 32 - 1;

type Values = Float64Array | BigInt64Array;

function toValues(numbers: number[], bigint: boolean): Values {
  return bigint ? BigInt64Array.from(numbers, BigInt) : Float64Array.from(numbers);
}

function typeAndSize(inode: Inode): [type: number, size: number] {
  if (inode instanceof File) return [constants.S_IFREG, inode.content.size];
  return inode instanceof Folder ? [constants.S_IFDIR, BLOCK_SIZE] : [constants.S_IFLNK, inode.target.length];
}

/** Returns the numbers from which Node builds a Stats object, in its order. */
export function stat(inode: Inode, bigint: boolean): Values {
  const { device, number, mode, uid, gid, accessed, modified, changed, created } = inode.attributes;
  const [type, size] = typeAndSize(inode);
  const links = inode instanceof Folder && inode.links > 0 ? 2 + inode.subfolders : inode.links;
  const sectors = Math.ceil(size / BLOCK_SIZE) * (BLOCK_SIZE / 512);
  const times = [accessed, modified, changed, created].flatMap((time) => {
    const seconds = Math.floor(time / 1e6);
    return [seconds, (time - seconds * 1e6) * 1000];
  });
  const numbers = [device, type | mode, links, uid, gid, 0, BLOCK_SIZE, number, size, sectors, ...times];
  // `realpath` reads the type of the latest result from Node's own array.
  if (!bigint) statValues.set(numbers);
  return toValues(numbers, bigint);
}

/** Returns the same numbers for an empty pipe that belongs to root and dates from 1970. */
export function statPipe(bigint: boolean): Values {
  return toValues([0, constants.S_IFIFO | 0o666, 1, 0, 0, 0, BLOCK_SIZE, ...new Array(11).fill(0)], bigint);
}

export function statfs(disk: Disk, bigint: boolean): Values {
  const free = disk.full ? 0 : BLOCKS;
  // Node 24 and later also report the fragment size.
  const sizes = statFsValues.length > 7 ? [BLOCK_SIZE, BLOCK_SIZE] : [BLOCK_SIZE];
  return toValues([EXT4, ...sizes, BLOCKS, free, free, BLOCKS, free], bigint);
}

export function chmod(disk: Disk, { attributes }: Inode, mode: number): void {
  attributes.mode = mode & 0o7777;
  attributes.changed = disk.time;
}

export function chown(disk: Disk, { attributes }: Inode, uid: number, gid: number): void {
  const newUid = uid >>> 0 === UNCHANGED ? attributes.uid : uid;
  const newGid = gid >>> 0 === UNCHANGED ? attributes.gid : gid;
  checkOwner(newUid, newGid);
  Object.assign(attributes, { uid: newUid, gid: newGid, changed: disk.time });
}

/** The times are in seconds. */
export function utimes(disk: Disk, { attributes }: Inode, accessed: number, modified: number): void {
  attributes.accessed = Math.round(accessed * 1e6);
  attributes.modified = Math.round(modified * 1e6);
  attributes.changed = disk.time;
}
