import fs from 'node:fs';
import os from 'node:os';
import { dirname, resolve } from 'node:path';
import { checkName } from '@anyevent/core/backend';
import type { Disk } from '../../disk/disk.js';
import { File, Folder, type Inode } from '../../disk/inodes.js';
import type { MountOptions, SimDisk } from '../../disk/volumes.js';
import { bytesOf } from '../base/bytes.js';
import { outside } from '../base/node-process.js';
import { route } from '../base/patch.js';
import { fail, failureOf, labelled } from './errors.js';
import { allocate, list } from './folders.js';
import { type Location, type Lookup, Mounts, mountsByDisk, mountsOf } from './mounts.js';
import { fromRaw } from './raw-paths.js';

const { existsSync } = fs;

/** Gives a disk its volumes, and the scenario its access to them. */
export function mountVolumes(disk: Disk, { volumes, cwd = '.', confined = false }: MountOptions): void {
  const base = outside(() => resolve(cwd));
  const temporaryFolder = confined ? unusedPath('/tmp/anyevent-sim') : undefined;
  const paths = volumes.map((volume) => resolve(base, volume)).concat(temporaryFolder ?? []);
  const mounts = new Mounts(disk, paths, confined, temporaryFolder);
  mountsByDisk.set(disk, mounts);
  const access = new DiskAccess(mounts, base, paths);
  // A volume inside another one is a plain folder there.
  for (const path of paths) access.makeFolders(path);
  disk.files = access.simDisk;
}

export function simulateTemporaryFolder(): void {
  route(os, 'tmpdir', (proc, real) => mountsOf(proc)?.temporaryFolder ?? real());
}

/** Returns a path at which a volume hides no real file. */
function unusedPath(wanted: string): string {
  let path = resolve(wanted);
  for (let count = 2; outside(() => existsSync(path)); count++) path = resolve(`${wanted}-${count}`);
  return path;
}

/** Reads and writes a machine's volumes from outside the machine. Writes are durable, and sync nothing else. */
class DiskAccess {
  private readonly mounts: Mounts;
  private readonly cwd: string;
  private readonly volumes: readonly string[];

  readonly simDisk: SimDisk = {
    readFile: ((path: string, encoding?: 'utf8') => this.readFile(path, encoding)) as SimDisk['readFile'],
    writeFile: (path, data) => this.writeFile(path, data),
    readdir: (path) =>
      labelled('scandir', [path], () => list(this.locate(path, 'follow').inode))
        .map(([name]) => name)
        .sort()
        .map((name) => fromRaw(name).toString()),
  };

  constructor(mounts: Mounts, cwd: string, volumes: readonly string[]) {
    this.mounts = mounts;
    this.cwd = cwd;
    this.volumes = volumes;
  }

  /** Makes a folder and its parents exist durably. */
  makeFolders(path: string): void {
    const at = this.locateWithParents(path);
    if (at.inode && !(at.inode instanceof Folder)) fail('ENOTDIR');
    this.setDurably(at, at.inode ?? new Folder(allocate(this.mounts.disk, at, 0o777)));
  }

  private readFile(path: string, encoding: unknown): Uint8Array | string {
    if (encoding !== undefined && encoding !== 'utf8')
      throw new TypeError(`encoding must be 'utf8', not ${String(encoding)}`);
    const { inode } = labelled('open', [path], () => this.locate(path, 'follow'));
    const bytes = labelled('read', [], () => (inode instanceof File ? inode.content.read() : fail('EISDIR')));
    return encoding ? Buffer.from(bytes.buffer).toString() : bytes;
  }

  private writeFile(path: string, data: unknown): void {
    if (typeof data !== 'string' && !ArrayBuffer.isView(data)) {
      throw new TypeError(`data must be a string or a Uint8Array, not ${typeof data}`);
    }
    const bytes = typeof data === 'string' ? Buffer.from(data) : bytesOf(data);
    labelled('open', [path], () => {
      const at = this.locateWithParents(path);
      const file = at.inode ?? new File(allocate(this.mounts.disk, at, 0o666));
      if (!(file instanceof File) || at.trailingSlash) fail('EISDIR');
      const { time } = this.mounts.disk;
      file.truncate(0, time);
      file.write(bytes, 0, time);
      file.sync();
      this.setDurably(at, file);
    });
  }

  private locate(path: string, lookup: Lookup): Location {
    checkName('path', path);
    const at = this.mounts.locate(path, lookup, () => this.cwd);
    if (at.on === 'volume') return at;
    throw new RangeError(`path must be in one of the volumes ${this.volumes.join(', ')}, not ${JSON.stringify(path)}`);
  }

  /** Locates a path that may be missing, after it has made its parents exist durably. */
  private locateWithParents(path: string): Location {
    try {
      const at = this.locate(path, 'create');
      if (at.folder) this.makeFolders(fromRaw(dirname(at.path)).toString());
      return at;
    } catch (error) {
      if (failureOf(error)?.code !== 'ENOENT') throw error;
      this.makeFolders(dirname(path));
      return this.locate(path, 'create');
    }
  }

  private setDurably({ folder, name, inode: before }: Location, inode: Inode): void {
    if (!folder) return;
    const { disk } = this.mounts;
    disk.journal.applyDurably({ folder, name: name as string, inode });
    if (!before) folder.touch(disk.time);
  }
}
