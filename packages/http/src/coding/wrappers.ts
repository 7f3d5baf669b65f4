import { adler32, crc32 } from './checksums.js';

/** What surrounds a deflate stream. */
export interface Wrapper {
  trailerSize: number;
  initialSum: number;
  sum(sum: number, bytes: Uint8Array): number;
  /** Whether the trailer for data of this checksum and size is at `offset` in `input`. */
  matches(input: DataView, offset: number, sum: number, size: number): boolean;
}

export const GZIP: Wrapper = {
  trailerSize: 8,
  initialSum: 0,
  sum: crc32,
  matches: (input, offset, sum, size) =>
    input.getUint32(offset, true) === sum && input.getUint32(offset + 4, true) === size >>> 0,
};

export const ZLIB: Wrapper = {
  trailerSize: 4,
  initialSum: 1,
  sum: adler32,
  matches: (input, offset, sum) => input.getUint32(offset) === sum,
};

const BARE: Wrapper = { trailerSize: 0, initialSum: 0, sum: () => 0, matches: () => true };

/** The wrapper of a body that opens with these two bytes. Undefined if that cannot be a body in `coding`. */
export function wrapperOf(coding: 'gzip' | 'deflate', [first = 0, second = 0]: Uint8Array): Wrapper | undefined {
  if (coding === 'gzip') return first === 0x1f && second === 0x8b ? GZIP : undefined;
  // "deflate" means zlib's format, but some servers leave the wrapper out.
  return isZlibHeader(first, second) ? ZLIB : BARE;
}

/** Deflate, a window of up to 32 KiB, no preset dictionary, and check bits that fit. */
function isZlibHeader(method: number, flags: number): boolean {
  return (method & 0x8f) === 8 && (flags & 0x20) === 0 && (method * 256 + flags) % 31 === 0;
}
