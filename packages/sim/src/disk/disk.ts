import type { Random } from '../random.js';
import { TICK } from '../time/clock.js';
import type { WallClock } from '../time/wall-clock.js';
import type { Trace } from '../trace/trace.js';
import { type Attributes, File, Folder, type Inode } from './inodes.js';
import { Journal } from './journal.js';
import type { SimDisk } from './volumes.js';

/** The shortest and the longest time that a system call takes, in ticks of the clock: 0.1 and 2 ms. */
const MIN_TICKS = Math.ceil(0.1 / TICK);
const MAX_TICKS = 2 / TICK;
/** The device number of the first volume. It is higher than those of real disks. */
const FIRST_DEVICE = 2 ** 30;
const NAME_LETTERS = 'abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789';

/** The permissions and the owner of a new inode. */
export type Ownership = Pick<Attributes, 'mode' | 'uid' | 'gid'>;

/** The disk of one machine, which holds its volumes in memory. It survives restarts. */
export class Disk {
  readonly journal = new Journal();
  /** The scenario's access to the volumes, once they are mounted. */
  files: SimDisk | undefined;
  private readonly machine: string;
  private readonly wallClock: WallClock;
  private readonly trace: Trace;
  /** Separate streams, so that the number of calls changes neither the names nor what a power loss keeps. */
  private readonly random: Record<'latency' | 'names' | 'powerLoss', Random>;
  private readonly roots: Folder[] = [];
  private inodeCount = 0;
  /** The number of reasons why the disk is full: the scenario's `setDiskFull`, and each active `diskFull` fault. */
  private reasons = 0;
  private endManualFill: (() => void) | undefined;

  constructor(machine: string, wallClock: WallClock, trace: Trace, random: Random) {
    this.machine = machine;
    this.wallClock = wallClock;
    this.trace = trace;
    this.random = {
      latency: random.branch('latency'),
      names: random.branch('names'),
      powerLoss: random.branch('powerLoss'),
    };
  }

  get full(): boolean {
    return this.reasons > 0;
  }

  /** The time for an inode, in microseconds. Whole milliseconds keep a file from being newer than `Date.now()`. */
  get time(): number {
    return Math.floor(this.wallClock.time()) * 1000;
  }

  /** Adds an empty volume, and returns its root. */
  addVolume(ownership: Ownership): Folder {
    const root = new Folder(this.allocate(FIRST_DEVICE + this.roots.length, ownership));
    root.links = 1;
    this.roots.push(root);
    return root;
  }

  /** Returns the attributes for a new inode on the volume `device`. */
  allocate(device: number, ownership: Ownership): Attributes {
    const { time } = this;
    const times = { accessed: time, modified: time, changed: time, created: time };
    return { device, number: ++this.inodeCount, ...ownership, ...times };
  }

  /** Returns how long the next system call of an asynchronous operation takes, in milliseconds. */
  drawLatency(): number {
    return (MIN_TICKS + this.random.latency.below(MAX_TICKS - MIN_TICKS + 1)) * TICK;
  }

  /** Returns six letters for the name of a temporary file. */
  drawSuffix(): string {
    return Array.from({ length: 6 }, () => NAME_LETTERS[this.random.names.below(NAME_LETTERS.length)]).join('');
  }

  /** Sets the scenario's own reason. A fault keeps the disk full whatever this says. */
  setFull(full: boolean): void {
    if (full) {
      this.endManualFill ??= this.fill();
    } else {
      this.endManualFill?.();
      this.endManualFill = undefined;
    }
  }

  /** Makes the disk full, and returns the function that ends that. */
  fill(): () => void {
    if (this.reasons++ === 0) this.trace.record('diskFull', this.machine).text = 'true';
    const endOutage = this.trace.beginOutage({ kind: 'diskFull', machines: [this.machine] });
    return () => {
      endOutage();
      if (--this.reasons === 0) this.trace.record('diskFull', this.machine).text = 'false';
    };
  }

  /** Loses what was not synced. The machine must be down. */
  losePower(): void {
    this.trace.record('powerLoss', this.machine);
    this.journal.losePower(this.random.powerLoss);
    // A folder that was lost may still hold names, so the links are counted again from the roots.
    const links = new Map<Inode, number>(this.roots.map((root) => [root, 1]));
    for (const inode of links.keys()) {
      if (inode instanceof File) inode.losePower(this.random.powerLoss);
      if (!(inode instanceof Folder)) continue;
      for (const child of inode.entries.values()) links.set(child, (links.get(child) ?? 0) + 1);
    }
    for (const [inode, count] of links) inode.links = count;
  }
}
