import { closeSync, openSync, readSync, unlinkSync, writeSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Bytes } from '@anyevent/core/backend';

/** This exceeds a usual receive buffer, so only a sender that is faster than this process reaches it. */
const MAX_IN_MEMORY = 16 * 1024 * 1024;
/** What a piece counts for besides its size, so that tiny ones meet the limit too. */
const PIECE_COST = 1024;
const READ_SIZE = 256 * 1024;

interface Extent {
  start: number;
  end: number;
}

/**
 * The bytes that arrived although their socket was paused. uWS goes on reading for as long as each read fills its buffer, which
 * a fast sender on the same machine can keep up for gigabytes. So all but the first 16 MiB go to an unlinked file.
 */
export class Spool {
  private readonly pieces: (Bytes | Extent)[] = [];
  private inMemory = 0;
  private file: number | undefined = undefined;
  private fileSize = 0;

  /** Copies `bytes` in. Where no file can be written, they stay in memory. */
  push(bytes: Uint8Array): void {
    if (bytes.length === 0) return;
    if (this.inMemory >= MAX_IN_MEMORY && this.store(bytes)) return;
    this.pieces.push(bytes.slice());
    this.inMemory += bytes.length + PIECE_COST;
  }

  /** Returns undefined once the spool is empty. Throws if the file cannot be read. */
  shift(): Bytes | undefined {
    const [piece] = this.pieces;
    if (!piece) return undefined;
    if ('start' in piece) return this.load(piece);
    this.pieces.shift();
    this.inMemory -= piece.length + PIECE_COST;
    return piece;
  }

  close(): void {
    if (this.file !== undefined) closeSync(this.file);
    this.file = undefined;
  }

  private store(bytes: Uint8Array): boolean {
    const start = this.fileSize;
    try {
      this.file ??= openUnlinked();
      if (writeSync(this.file, bytes, 0, bytes.length, start) < bytes.length) return false;
    } catch {
      return false;
    }
    this.fileSize += bytes.length;
    const last = this.pieces.at(-1);
    if (last && 'start' in last) last.end = this.fileSize;
    else this.pieces.push({ start, end: this.fileSize });
    return true;
  }

  private load(extent: Extent): Bytes {
    const bytes = new Uint8Array(Math.min(extent.end - extent.start, READ_SIZE));
    const count = readSync(this.file as number, bytes, 0, bytes.length, extent.start);
    if (count < bytes.length) throw new Error("the file that held a request's body has shrunk");
    extent.start += count;
    if (extent.start === extent.end) this.pieces.shift();
    return bytes;
  }
}

function openUnlinked(): number {
  const path = join(tmpdir(), `anyevent-uws-${crypto.randomUUID()}`);
  const file = openSync(path, 'wx+', 0o600);
  unlinkSync(path);
  return file;
}
