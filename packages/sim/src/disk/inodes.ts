import type { Random } from '../random.js';
import { Content } from './content.js';

/** What every inode has. Times are whole microseconds since 1970. */
export interface Attributes {
  /** Identifies the volume. */
  readonly device: number;
  readonly number: number;
  /** The permission bits, without the file type. */
  mode: number;
  uid: number;
  gid: number;
  accessed: number;
  modified: number;
  changed: number;
  readonly created: number;
}

export type Inode = File | Folder | Symlink;

abstract class BaseInode {
  readonly attributes: Attributes;
  /** The number of folder entries that name this inode. */
  links = 0;

  constructor(attributes: Attributes) {
    this.attributes = attributes;
  }

  /** Notes that the content of a file, or the entries of a folder, changed at `time`. */
  touch(time: number): void {
    this.attributes.modified = time;
    this.attributes.changed = time;
  }
}

export class Folder extends BaseInode {
  /** Only the journal changes the entries. */
  readonly entries = new Map<string, Inode>();
  subfolders = 0;
}

export class Symlink extends BaseInode {
  readonly target: string;

  constructor(attributes: Attributes, target: string) {
    super(attributes);
    this.target = target;
  }
}

/** A write or a truncation that has not been synced. */
interface Edit {
  /** The number of bytes written, or 0 for a truncation. */
  readonly length: number;
  /** The file's modification time before the edit. */
  readonly modified: number;
  /** Undoes all but the first `kept` bytes. All later edits must have been undone. */
  undo(kept: number): void;
}

/** A regular file. It holds its current content, and knows how to undo each edit since the last sync. */
export class File extends BaseInode {
  readonly content = new Content();
  private unsynced: Edit[] = [];

  write(bytes: Uint8Array, position: number, time: number): void {
    const { content } = this;
    const { size } = content;
    const overwritten = position < size ? content.read(position, bytes.length) : undefined;
    content.write(bytes, position);
    this.record(bytes.length, time, (kept) => {
      if (overwritten) content.write(overwritten.subarray(kept), position + kept);
      content.resize(kept > 0 ? Math.max(size, position + kept) : size);
    });
  }

  truncate(size: number, time: number): void {
    if (size === this.content.size) this.touch(time);
    else this.record(0, time, this.content.resize(size));
  }

  sync(): void {
    this.unsynced = [];
  }

  /** Keeps none, all or a prefix of the unsynced edits, with equal chance. The last one of a prefix may be cut short. */
  losePower(random: Random): void {
    const edits = this.unsynced;
    if (edits.length === 0) return;
    this.unsynced = [];
    const outcome = random.below(3);
    const whole = outcome === 0 ? 0 : outcome === 1 ? edits.length : random.below(edits.length);
    const [first, ...later] = edits.slice(whole);
    if (!first) return;
    const torn = outcome === 2 && first.length > 1 && (whole === 0 || random.chance(0.5));
    for (const edit of later.reverse()) edit.undo(0);
    first.undo(torn ? 1 + random.below(first.length - 1) : 0);
    if (!torn) this.attributes.modified = first.modified;
  }

  private record(length: number, time: number, undo: Edit['undo']): void {
    this.unsynced.push({ length, modified: this.attributes.modified, undo });
    this.touch(time);
  }
}
