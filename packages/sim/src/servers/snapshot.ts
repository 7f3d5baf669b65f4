import { chownSync, constants, copyFileSync, lstatSync, mkdirSync, readdirSync, rmSync, utimesSync } from 'node:fs';
import { AnyEventError } from '@anyevent/core/backend';

interface Entry {
  /** A copy's modification time, in seconds. It is unique, so any write or rename leaves a file with a wrong one. */
  readonly stamp: number;
  /** Undefined for a file. */
  readonly children: ReadonlyMap<string, Entry> | undefined;
}

export interface Owner {
  readonly uid: number;
  readonly gid: number;
}

/** A folder that no longer changes. It restores a copy by replacing only what has changed there. */
export class Snapshot {
  private readonly source: string;
  private readonly root: Entry;
  private entries = 0;

  constructor(source: string) {
    this.source = source;
    this.root = this.scan(source);
  }

  /** Makes `target` equal to the snapshot. No process may be using it. */
  restore(target: string, owner?: Owner): void {
    restore(this.root, this.source, target, owner);
  }

  private scan(folder: string): Entry {
    const children = new Map<string, Entry>();
    for (const child of readdirSync(folder, { withFileTypes: true })) {
      const path = `${folder}/${child.name}`;
      if (child.isDirectory()) children.set(child.name, this.scan(path));
      else if (child.isFile()) children.set(child.name, { stamp: ++this.entries, children: undefined });
      else throw new AnyEventError('ENOTSUP', `a server's data cannot include a link, such as a tablespace: ${path}`);
    }
    return { stamp: ++this.entries, children };
  }
}

function restore({ stamp, children }: Entry, source: string, target: string, owner: Owner | undefined): void {
  const status = lstatSync(target, { throwIfNoEntry: false });
  const unchanged = status?.mtimeMs === stamp * 1000;
  if (!unchanged && children && status?.isDirectory()) {
    for (const name of readdirSync(target)) {
      if (!children.has(name)) rmSync(`${target}/${name}`, { recursive: true });
    }
  } else if (!unchanged) {
    if (status) rmSync(target, { recursive: true });
    if (children) mkdirSync(target, 0o700);
    else copyFileSync(source, target, constants.COPYFILE_EXCL | constants.COPYFILE_FICLONE);
    if (owner) chownSync(target, owner.uid, owner.gid);
  }
  for (const [name, child] of children ?? []) restore(child, `${source}/${name}`, `${target}/${name}`, owner);
  // Replacing a file changes its folder's time, so a folder is always stamped.
  if (!unchanged || children) utimesSync(target, stamp, stamp);
}
