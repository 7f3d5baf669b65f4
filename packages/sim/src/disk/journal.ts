import type { Random } from '../random.js';
import { Folder, type Inode } from './inodes.js';

/** The new value of one name in a folder. Without an inode, the name is removed. */
export interface Entry {
  readonly folder: Folder;
  readonly name: string;
  readonly inode: Inode | undefined;
}

/** A creation, rename or removal. A power loss keeps or loses it as a whole. */
interface Change {
  /** The entries as they were before. */
  readonly before: Entry[];
  /** The earlier changes that must survive if this one does. */
  readonly dependencies: Change[];
}

/** The changes to the folders of one disk that a power loss can still undo. */
export class Journal {
  /** The changes that are not durable yet, oldest first. */
  private readonly pending = new Set<Change>();
  private readonly latest = new WeakMap<Folder, Change>();
  private latestFolderMove: Change | undefined;

  /** Sets the entries, as one change. */
  apply(...entries: Entry[]): void {
    const folders = new Set(entries.map(({ folder }) => folder));
    const dependencies = [...folders].flatMap((folder) => this.latest.get(folder) ?? []);
    const change: Change = { before: entries.map(setEntry), dependencies };
    // Moves of folders survive in order. Otherwise a power loss could leave two folders that contain each other.
    if (folders.size > 1 && entries.some(({ inode }) => inode instanceof Folder)) {
      if (this.latestFolderMove) dependencies.push(this.latestFolderMove);
      this.latestFolderMove = change;
    }
    for (const folder of folders) this.latest.set(folder, change);
    this.pending.add(change);
  }

  /** Makes all changes to the folder durable. */
  sync(folder: Folder): void {
    this.commit(this.latest.get(folder));
  }

  /** Sets an entry so that no power loss changes it. Other changes stay pending, unless the entry depends on them. */
  applyDurably(entry: Entry): void {
    const isSame = ({ folder, name }: Entry): boolean => folder === entry.folder && name === entry.name;
    for (const change of this.pending) if (change.before.some(isSame)) this.commit(change);
    setEntry(entry);
  }

  /** Each folder keeps none, all or a prefix of its pending changes, with equal chance. The rest is undone. */
  losePower(random: Random): void {
    for (const changes of this.pendingByFolder()) {
      const outcome = random.below(3);
      if (outcome === 1) this.commit(changes.at(-1));
      else if (outcome === 2) this.commit(changes[random.below(Math.max(changes.length - 1, 2))]);
    }
    for (const change of [...this.pending].reverse()) {
      for (const entry of change.before.toReversed()) setEntry(entry);
      this.forget(change);
    }
  }

  private pendingByFolder(): Change[][] {
    const byFolder = new Map<Folder, Change[]>();
    for (const change of this.pending) {
      for (const { folder } of change.before) {
        const changes = byFolder.get(folder) ?? [];
        if (changes.at(-1) !== change) changes.push(change);
        byFolder.set(folder, changes);
      }
    }
    return [...byFolder.values()];
  }

  /** Makes a change durable, with all that it depends on. Through a rename, that can include another folder's changes. */
  private commit(last: Change | undefined): void {
    const remaining = [last];
    for (let change = remaining.pop(); change; change = remaining.pop()) {
      remaining.push(...change.dependencies);
      this.forget(change);
    }
  }

  /** Emptying the change releases the files that it removed. */
  private forget(change: Change): void {
    this.pending.delete(change);
    change.before.length = 0;
    change.dependencies.length = 0;
  }
}

/** Sets an entry, and returns its earlier value. */
function setEntry({ folder, name, inode }: Entry): Entry {
  const before = folder.entries.get(name);
  if (inode) folder.entries.set(name, inode);
  else folder.entries.delete(name);
  if (before) before.links--;
  if (inode) inode.links++;
  folder.subfolders += Number(inode instanceof Folder) - Number(before instanceof Folder);
  return { folder, name, inode: before };
}
