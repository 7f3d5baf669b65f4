/** A part of one write, or a whole datagram. */
export interface Fragment {
  readonly bytes: Uint8Array;
  /** The position of the bytes in their write. */
  readonly offset: number;
  /** The size of the whole write. */
  readonly total: number;
  /** Only TLS data has this: the number of its bytes that take no room in the receiver's window. */
  readonly exempt?: number;
}

/** A fragment as it was stored. `bytes` has only the part that lies within the first `KEPT_BYTES` of the write. */
export interface StoredFragment extends Fragment {
  readonly size: number;
}

export const KEPT_BYTES = 4096;
const PREVIEW_BYTES = 64;
const [SPACE, DOT, TILDE] = [0x20, 0x2e, 0x7e];

const BLOCK_BYTES = 512 * 1024;
const BLOCK_FRAGMENTS = 25_000;
const MAX_BLOCKS = 16;

/** Returns the first bytes of a payload as text, with a dot for each byte that is not printable ASCII. */
export function previewOf(fragments: readonly Fragment[]): string {
  const codes: number[] = [];
  for (const { bytes } of fragments) {
    for (let at = 0; at < bytes.length && codes.length < PREVIEW_BYTES; at++) {
      const byte = bytes[at] as number;
      codes.push(byte < SPACE || byte > TILDE ? DOT : byte);
    }
  }
  return String.fromCharCode(...codes);
}

/** Every run writes payloads and few runs read them, so a block has flat arrays instead of an object for each. */
class Block<Key> {
  nearFault = false;
  private bytes = new Uint8Array(KEPT_BYTES);
  private used = 0;
  private readonly keys: Key[] = [];
  /** There are four numbers for each key: the end of its stored bytes, and its size, offset and total. */
  private readonly numbers: number[] = [];

  get full(): boolean {
    return this.used > BLOCK_BYTES - 2 * KEPT_BYTES || this.keys.length >= BLOCK_FRAGMENTS;
  }

  add(key: Key, { bytes, offset, total }: Fragment): void {
    const kept = Math.max(0, Math.min(bytes.length, KEPT_BYTES - offset));
    if (this.used + kept > this.bytes.length) this.grow();
    // A loop copies a short fragment faster than a native call does.
    if (kept > PREVIEW_BYTES) this.bytes.set(bytes.subarray(0, kept), this.used);
    else for (let at = 0; at < kept; at++) this.bytes[this.used + at] = bytes[at] as number;
    this.used += kept;
    this.keys.push(key);
    this.numbers.push(this.used, bytes.length, offset, total);
  }

  readInto(all: Map<Key, StoredFragment[]>): void {
    let start = 0;
    for (const [index, key] of this.keys.entries()) {
      const [end = 0, size = 0, offset = 0, total = 0] = this.numbers.slice(4 * index, 4 * index + 4);
      const fragments = all.get(key) ?? [];
      fragments.push({ bytes: this.bytes.subarray(start, end), size, offset, total });
      all.set(key, fragments);
      start = end;
    }
  }

  private grow(): void {
    const larger = new Uint8Array(2 * this.bytes.length);
    larger.set(this.bytes);
    this.bytes = larger;
  }
}

/**
 * Keeps the first 4 KiB of each write, up to about 8 MiB for a run. Beyond that it drops the oldest payloads, but
 * prefers to keep those from the start of the run and from around faults.
 */
export class PayloadStore<Key> {
  private current = new Block<Key>();
  private readonly blocks = [this.current];
  private faultInCurrent = false;

  add(key: Key, fragments: readonly Fragment[]): void {
    if (this.current.full) this.startBlock();
    for (const fragment of fragments) this.current.add(key, fragment);
  }

  /** Gives priority to the payloads just before and after this moment. */
  markFault(): void {
    for (const block of this.blocks.slice(-2)) block.nearFault = true;
    this.faultInCurrent = true;
  }

  read(): Map<Key, StoredFragment[]> {
    const all = new Map<Key, StoredFragment[]>();
    for (const block of this.blocks) block.readInto(all);
    return all;
  }

  private startBlock(): void {
    const { blocks } = this;
    if (blocks.length === MAX_BLOCKS) {
      const expendable = blocks.findIndex((block, index) => index > 0 && index < MAX_BLOCKS - 1 && !block.nearFault);
      blocks.splice(expendable < 0 ? MAX_BLOCKS / 2 : expendable, 1);
    }
    this.current = new Block();
    this.current.nearFault = this.faultInCurrent;
    this.faultInCurrent = false;
    blocks.push(this.current);
  }
}
