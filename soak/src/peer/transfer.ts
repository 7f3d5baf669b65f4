// The two ends of a bulk transfer. The reader answers with the size and the CRC-32 of what it got.
import assert from 'node:assert/strict';
import { randomBytes, randomInt } from 'node:crypto';
import { once } from 'node:events';
import { text } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { crc32 } from 'node:zlib';
import { MiB } from '../harness/report.js';
import { dialTcp, listen } from './sockets.js';

/** Rests for 5 ms after each MiB, and for a second after each 256 MiB. Returns the port. */
export function serveSlowly(): Promise<number> {
  return listen(async (socket) => {
    socket.allowHalfOpen = true;
    let size = 0;
    let checksum = 0;
    for await (const bytes of socket.iterator({ destroyOnReturn: false }) as AsyncIterable<Buffer>) {
      checksum = crc32(bytes, checksum);
      size += bytes.length;
      if (size % MiB < bytes.length) await sleep(size % (256 * MiB) < bytes.length ? 1000 : 5);
    }
    socket.end(`${size} ${checksum}`);
  });
}

/** Writes as fast as it can, half-closes, and checks the answer. */
export async function pump(port: number, mebibytes: number): Promise<void> {
  const { stream } = await dialTcp(port);
  const noise = randomBytes(2 * MiB);
  let checksum = 0;
  for (let left = mebibytes; left > 0; left--) {
    const block = noise.subarray(randomInt(MiB)).subarray(0, MiB);
    checksum = crc32(block, checksum);
    if (!stream.write(block)) await once(stream, 'drain');
  }
  assert.equal(await text(stream.end()), `${mebibytes * MiB} ${checksum}`, 'the reader got other bytes than were sent');
}
