// A server's uncompressed frames have no mask, so all the sockets that get the same messages can share them.

type Message = string | Uint8Array;

const FINAL_TEXT = 0x81;
const FINAL_BINARY = 0x82;
/** The length codes of RFC 6455, section 5.2, which announce a length of 16 or 64 bits. */
const LENGTH_16 = 126;
const LENGTH_64 = 127;
/** Frames up to this size stay cached until others replace them. Larger ones are released at the next tick. */
const MAX_RETAINED = 128 * 1024;

let cached: { messages: readonly Message[]; frames: Buffer } | undefined;

/** Returns the frames of messages that will not change, in one buffer that must not be changed either. */
export function framesOf(messages: readonly Message[]): Buffer {
  if (cached && isSameList(cached.messages, messages)) return cached.frames;
  const frames = encode(messages);
  cached = { messages, frames };
  if (frames.length > MAX_RETAINED) process.nextTick(clearCache);
  return frames;
}

function clearCache(): void {
  cached = undefined;
}

function isSameList(first: readonly Message[], second: readonly Message[]): boolean {
  return first.length === second.length && first.every((message, index) => message === second[index]);
}

function headerSize(length: number): number {
  return length < LENGTH_16 ? 2 : length <= 0xffff ? 4 : 10;
}

function encode(messages: readonly Message[]): Buffer {
  const lengths = messages.map((message) => Buffer.byteLength(message));
  const frames = Buffer.allocUnsafe(lengths.reduce((total, length) => total + headerSize(length) + length, 0));
  let offset = 0;
  for (const [index, message] of messages.entries()) {
    const length = lengths[index] as number;
    const header = headerSize(length);
    frames[offset] = typeof message === 'string' ? FINAL_TEXT : FINAL_BINARY;
    frames[offset + 1] = header === 2 ? length : header === 4 ? LENGTH_16 : LENGTH_64;
    if (header === 4) frames.writeUInt16BE(length, offset + 2);
    if (header === 10) frames.writeBigUInt64BE(BigInt(length), offset + 2);
    offset += header;
    if (typeof message === 'string') frames.write(message, offset, length);
    else frames.set(message, offset);
    offset += length;
  }
  return frames;
}
