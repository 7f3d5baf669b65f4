// A bulk transfer's bytes, and the way to tell that they all arrived: their size and CRC-32, as text.
import { randomBytes, randomInt } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { crc32 } from 'node:zlib';
import { MiB } from './report.js';

const noise = randomBytes(2 * MiB);

export class Summary {
  private size = 0;
  private checksum = 0;

  /** Blocks of 1 MiB, each counted as it is taken. */
  async *produce(mebibytes: number): AsyncGenerator<Buffer> {
    for (let left = mebibytes; left > 0; left--) {
      const block = noise.subarray(randomInt(MiB)).subarray(0, MiB);
      this.add(block);
      yield block;
    }
  }

  /** Rests for 5 ms after each MiB, and for a second after each 256 MiB. */
  async consumeSlowly(source: AsyncIterable<Uint8Array>): Promise<string> {
    for await (const bytes of source) {
      this.add(bytes);
      if (this.size % MiB < bytes.length) await sleep(this.size % (256 * MiB) < bytes.length ? 1000 : 5);
    }
    return this.toString();
  }

  toString(): string {
    return `${this.size} ${this.checksum}`;
  }

  private add(bytes: Uint8Array): void {
    this.size += bytes.length;
    this.checksum = crc32(bytes, this.checksum);
  }
}
