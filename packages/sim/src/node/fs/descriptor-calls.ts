// The functions of Node's binding that take a descriptor, for one that is simulated.
import { bytesOf, rangeOf } from '../base/bytes.js';
import type { NodeProcess } from '../base/node-process.js';
import { chmod, chown, stat, utimes } from './attributes.js';
import { fileOf, removeDescriptor } from './descriptors.js';
import { fail, labelled } from './errors.js';
import type { OpenFile } from './open-file.js';

type Position = number | bigint | null | undefined;
type Call = (file: OpenFile, ...args: never[]) => unknown;

/** Returns undefined, which means the descriptor's current position, unless `position` is an integer from 0 up. */
function positionOf(position: Position): number | undefined {
  const number = typeof position === 'bigint' ? Number(position) : (position ?? -1);
  return Number.isInteger(number) && number >= 0 ? number : undefined;
}

const CALLS: Record<string, Call> = {
  read: (file, view: ArrayBufferView, offset: number, length: number, position: Position) =>
    file.read([rangeOf(view, offset, length)], positionOf(position)),
  readBuffers: (file, views: ArrayBufferView[], position: Position) =>
    file.read(views.map(bytesOf), positionOf(position)),
  writeBuffer: (file, view: ArrayBufferView, offset: number, length: number, position: Position) =>
    file.write(rangeOf(view, offset, length), positionOf(position)),
  writeBuffers: (file, views: ArrayBufferView[], position: Position) =>
    file.write(Buffer.concat(views.map(bytesOf)), positionOf(position)),
  writeString: (file, text: string, position: Position, encoding: string) =>
    file.write(Buffer.from(text, Buffer.isEncoding(encoding) ? encoding : 'utf8'), positionOf(position)),
  ftruncate: (file, size: number) => file.truncate(size),
  fsync: (file) => file.sync(),
  fdatasync: (file) => file.sync(),
  fstat: (file, bigint: unknown) => stat(file.inode, bigint === true),
  fchmod: (file, mode: number) => chmod(file.disk, file.inode, mode),
  fchown: (file, uid: number, gid: number) => chown(file.disk, file.inode, uid, gid),
  futimes: (file, accessed: number, modified: number) => utimes(file.disk, file.inode, accessed, modified),
};

export function takesDescriptor(name: string): boolean {
  return name === 'close' || Object.hasOwn(CALLS, name);
}

/** Returns the name that errors show for a function of the binding. */
export function syscallOf(name: string): string {
  return name.replace(/(Buffers?|String)$/, '').replace(/utimes$/, 'utime');
}

export function callOnDescriptor(proc: NodeProcess, name: string, fd: number, args: unknown[]): unknown {
  return labelled(syscallOf(name), [], () => {
    const file = fileOf(proc, fd) ?? fail('EBADF');
    if (name === 'close') return removeDescriptor(proc, fd);
    return Reflect.apply(CALLS[name] as Call, undefined, [file, ...args]);
  });
}
