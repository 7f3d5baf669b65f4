import { adler32, crc32 } from './checksums.js';

/** The container format around a deflate stream. */
export interface Wrapper {
  trailerSize: number;
  initialSum: number;
  sum(sum: number, bytes: Uint8Array): number;
  /** Returns whether the trailer for data with this checksum and size is at `offset` in `input`. */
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

/** Detects the wrapper from a body's first two bytes. Returns undefined if they cannot start a body in `coding`. */
export function wrapperOf(coding: 'gzip' | 'deflate', [first = 0, second = 0]: Uint8Array): Wrapper | undefined {
  if (coding === 'gzip') return first === 0x1f && second === 0x8b ? GZIP : undefined;
  // "deflate" means zlib's format, but some servers leave the wrapper out.
  return isZlibHeader(first, second) ? ZLIB : BARE;
}

/** Checks for deflate, a window of up to 32 KiB, no preset dictionary, and valid check bits. */
function isZlibHeader(method: number, flags: number): boolean {
  return (method & 0x8f) === 8 && (flags & 0x20) === 0 && (method * 256 + flags) % 31 === 0;
}
