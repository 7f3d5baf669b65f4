import fs from 'node:fs';
import { dirname, isAbsolute, join, parse, relative, resolve, sep } from 'node:path';
import type { Disk } from '../../disk/disk.js';
import { Folder, type Inode, Symlink } from '../../disk/inodes.js';
import { type NodeProcess, outside } from '../base/node-process.js';
import { fail } from './errors.js';
import { checkAccess, EXECUTE, ownership } from './permissions.js';
import { fromRaw, type Path, toRaw } from './raw-paths.js';

const { lstatSync, readlinkSync, realpathSync } = fs;

// These are the limits of Linux.
const MAX_SYMLINKS = 40;
const MAX_NAME = 255;
export const MAX_PATH = 4095;
const SEPARATOR = sep === '/' ? '/' : /[\\/]/;
/** The device of the parents of volumes that do not really exist. */
const PLACEHOLDER_DEVICE = 2 ** 30 - 1;

/**
 * How the last name of a path is treated. 'follow' and 'link' need it to exist, and differ in whether they follow a
 * symbolic link. 'create' follows links to a name that may be missing. 'entry' means the name itself.
 */
export type Lookup = 'follow' | 'link' | 'create' | 'entry';

/** Where a path leads. All paths here are raw and absolute. */
export interface Location {
  /** 'placeholder' is a parent of a volume that does not really exist. It appears as a read-only folder. */
  readonly on: 'volume' | 'placeholder' | 'real';
  /** On the real disk, a path to give to the system. Elsewhere, the path without symbolic links. */
  readonly path: string;
  /** Undefined if the name is missing, and on the real disk. */
  readonly inode?: Inode | undefined;
  /** The folder of a volume that holds the name. A volume's root has none, nor has a path that ends in a dot. */
  readonly folder?: Folder | undefined;
  /** The last name of the path, which may be '.' or '..'. */
  readonly name?: string;
  readonly trailingSlash?: boolean;
  /** For a parent of volumes, the names in it that lead to them. */
  readonly mounted?: ReadonlySet<string> | undefined;
}

/** One name on the way through a path. */
interface Step extends Location {
  readonly isFolder: boolean;
  readonly target?: string | undefined;
}

/** The volumes of one machine, and how its paths lead to them or to the real disk. */
export class Mounts {
  readonly disk: Disk;
  /** Whether the real disk is read-only. */
  readonly confined: boolean;
  /** The volume that `os.tmpdir()` gives a spawned program. */
  readonly temporaryFolder: string | undefined;
  private readonly roots = new Map<string, Folder>();
  private readonly parents = new Map<string, { readonly names: Set<string>; readonly placeholder: Folder }>();

  /** `paths` are absolute. One that lies inside another is part of that volume. */
  constructor(disk: Disk, paths: readonly string[], confined: boolean, temporaryFolder: string | undefined) {
    this.disk = disk;
    this.confined = confined;
    this.temporaryFolder = temporaryFolder;
    // Sorting puts each volume before those inside it.
    for (const path of paths.map((each) => toRaw(withoutSymlinks(each))).sort()) {
      if (!this.isInVolume(path)) this.mount(path);
    }
  }

  /** Follows a path name by name, as the kernel does. `cwd` is called only for a relative path. */
  locate(given: Path, lookup: Lookup, cwd = () => process.cwd()): Location {
    const raw = toRaw(given);
    if (raw === '') fail('ENOENT');
    if (raw.length > MAX_PATH) fail('ENAMETOOLONG');
    const absolute = isAbsolute(raw) ? raw : `${toRaw(cwd())}${sep}${raw}`;
    const steps: Step[] = [];
    /** The names that are still to be followed, last first. */
    const remaining: string[] = [];
    let trailingSlash = false;
    let leftRealDisk = false;
    let name = '.';

    const follow = (path: string): void => {
      const { root } = parse(path);
      const names = path.slice(root.length).split(SEPARATOR);
      if (remaining.length === 0 && names.at(-1) === '') trailingSlash = true;
      remaining.push(...names.filter(Boolean).reverse());
      if (root) steps.splice(0, steps.length, this.stepTo(resolve(root)));
    };

    follow(absolute);
    for (let symlinks = 0; remaining.length > 0; ) {
      const current = steps.at(-1) as Step;
      leftRealDisk ||= current.on !== 'real';
      if (current.on === 'real' && !current.isFolder) break;
      if (!current.isFolder) fail(current.inode ? 'ENOTDIR' : 'ENOENT');
      if (current.on === 'volume') checkAccess(current.inode as Folder, EXECUTE);
      name = remaining.pop() as string;
      if (name === '..' && steps.length > 1) steps.pop();
      if (name === '.' || name === '..') continue;
      const next = this.childOf(current, name);
      const follows = remaining.length > 0 || (lookup === 'link' ? trailingSlash : lookup !== 'entry');
      if (next.target === undefined || !follows) steps.push(next);
      else if (++symlinks > MAX_SYMLINKS) fail('ELOOP');
      else follow(next.target);
    }

    const last = steps.at(-1) as Step;
    const isDot = name === '.' || name === '..';
    if (last.on === 'real') {
      // The system follows the path itself where it can, because links such as /dev/stdin have no target to follow.
      const rest = [last.path, ...remaining.reverse(), ...(isDot ? ['.'] : trailingSlash ? [''] : [])];
      return { on: 'real', path: leftRealDisk ? rest.join(sep) : absolute, mounted: last.mounted };
    }
    if (lookup === 'follow' || lookup === 'link') {
      if (!last.inode) fail('ENOENT');
      if (trailingSlash && !last.isFolder) fail('ENOTDIR');
    }
    return { ...last, folder: isDot ? undefined : last.folder, name, trailingSlash };
  }

  /** Whether the path leads to a volume, or fails inside one. */
  reachesVolume(path: Path): boolean {
    try {
      return this.locate(path, 'create').on !== 'real';
    } catch {
      return true;
    }
  }

  private isInVolume(path: string): boolean {
    return [...this.roots.keys()].some((root) => relative(root, path).split(sep)[0] !== '..');
  }

  private mount(path: string): void {
    this.roots.set(path, this.disk.addVolume(ownership(0o777)));
    for (let child = path; dirname(child) !== child; child = dirname(child)) {
      const parent = this.parents.get(dirname(child)) ?? {
        names: new Set<string>(),
        placeholder: new Folder(this.disk.allocate(PLACEHOLDER_DEVICE, ownership(0o777))),
      };
      parent.placeholder.links = 1;
      parent.names.add(parse(child).base);
      this.parents.set(dirname(child), parent);
    }
  }

  private childOf(parent: Step, name: string): Step {
    const path = join(parent.path, name);
    if (parent.on !== 'volume') return this.stepTo(path);
    if (name.length > MAX_NAME) fail('ENAMETOOLONG');
    const folder = parent.inode as Folder;
    const inode = folder.entries.get(name);
    const target = inode instanceof Symlink ? inode.target : undefined;
    return { on: 'volume', path, inode, folder, isFolder: inode instanceof Folder, target };
  }

  /** Looks at a path whose parent is not on a volume. */
  private stepTo(path: string): Step {
    const root = this.roots.get(path);
    if (root) return { on: 'volume', path, inode: root, isFolder: true };
    const { isFolder, target } = inspectReal(path);
    const parent = this.parents.get(path);
    if (!parent || isFolder) return { on: 'real', path, isFolder, target, mounted: parent?.names };
    return { on: 'placeholder', path, inode: parent.placeholder, isFolder: true, mounted: parent.names };
  }
}

function inspectReal(path: string): Pick<Step, 'isFolder' | 'target'> {
  return outside(() => {
    try {
      const stats = lstatSync(fromRaw(path), { throwIfNoEntry: false });
      if (stats?.isSymbolicLink()) return { isFolder: false, target: toRaw(readlinkSync(fromRaw(path), 'buffer')) };
      return { isFolder: stats?.isDirectory() ?? false };
    } catch {
      // The system reports the error when it gets the whole path.
      return { isFolder: false };
    }
  });
}

/** Resolves the real symbolic links in an absolute path, as far as it exists. */
function withoutSymlinks(path: string): string {
  try {
    return outside(() => realpathSync.native(path));
  } catch {
    return dirname(path) === path ? path : join(withoutSymlinks(dirname(path)), parse(path).base);
  }
}

/** The mounts of each disk that has volumes. */
export const mountsByDisk = new WeakMap<Disk, Mounts>();

/** Returns undefined on a machine without volumes, which has the real disk. */
export function mountsOf(proc: NodeProcess): Mounts | undefined {
  return mountsByDisk.get(proc.host.devices.disk);
}
