// Generates the bytes of a bulk transfer, and summarises them as their size and CRC-32 to verify their arrival.
import { randomBytes, randomInt } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { crc32 } from 'node:zlib';
import { MiB } from './report.js';

const randomData = randomBytes(2 * MiB);

export class Checksum {
  private size = 0;
  private checksum = 0;

  /** Yields blocks of 1 MiB, and adds each to the checksum. */
  async *produce(mebibytes: number): AsyncGenerator<Buffer> {
    for (let left = mebibytes; left > 0; left--) {
      const block = randomData.subarray(randomInt(MiB)).subarray(0, MiB);
      this.add(block);
      yield block;
    }
  }

  /** Reads `source`, and pauses for 5 ms after each MiB and for a second after each 256 MiB. */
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
