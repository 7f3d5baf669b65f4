// A frame's body: a CRC-32 of the rest, the frame's number on its connection, and random bytes.
import assert from 'node:assert/strict';
import { randomBytes, randomInt } from 'node:crypto';
import { crc32 } from 'node:zlib';

export const MAX_PAYLOAD = 256 * 1024;
const randomData = randomBytes(2 * MAX_PAYLOAD);

/** Builds a frame, including its u32be length prefix. */
export function makeFrame(serial: number, size: number): Buffer {
  const start = randomInt(MAX_PAYLOAD);
  const frame = Buffer.concat([Buffer.alloc(12), randomData.subarray(start, start + size)]);
  frame.writeUInt32BE(frame.length - 4, 0);
  frame.writeUInt32BE(serial, 8);
  frame.writeUInt32BE(crc32(frame.subarray(8)), 4);
  return frame;
}

export function checkBody(body: Uint8Array, serial: number): void {
  const view = new DataView(body.buffer, body.byteOffset, body.length);
  assert.equal(view.getUint32(0), crc32(body.subarray(4)), 'a frame was damaged');
  assert.equal(view.getUint32(4), serial, 'a frame was lost, repeated or overtaken');
}
