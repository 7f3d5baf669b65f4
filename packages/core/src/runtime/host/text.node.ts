import { Buffer, isAscii, isUtf8, transcode } from 'node:buffer';
import type { Bytes } from '../base/bytes.js';

/** Before Node 24, V8 takes four times as long over text that is not ASCII as Node's own converter does. */
const TRANSCODE_FROM = process.versions.icu && Number.parseInt(process.versions.node, 10) < 24 ? 512 : Infinity;

/** Up to this length, a loop is faster than a native call. */
const SHORT = 128;
/** V8 keeps an array of this size on its own heap, and would have to move it out for a Buffer to view it. */
const TINY = 64;
const MAX_REMEMBERED = 128 * 1024;

function asBuffer(bytes: Uint8Array): Buffer {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
}

export function allocate(size: number): Bytes {
  return new Uint8Array(Buffer.allocUnsafeSlow(size).buffer, 0, size);
}

/** The last array that `decodeAscii` saw, which is the same one for most small chunks. */
let lastBytes: Uint8Array | undefined;
let lastBuffer: Buffer;

export function decodeAscii(bytes: Uint8Array, start: number, end: number): string | undefined {
  if (bytes.length <= TINY) return decodeTinyAscii(bytes, start, end);
  const buffer = bytes === lastBytes ? lastBuffer : asBuffer(bytes);
  if (bytes !== lastBytes && bytes.length <= MAX_REMEMBERED) [lastBytes, lastBuffer] = [bytes, buffer];
  let bits = 0;
  if (end - start > SHORT) bits = isAscii(buffer.subarray(start, end)) ? 0 : 0x80;
  else for (let at = start; at < end; at++) bits |= bytes[at] as number;
  return bits < 0x80 ? buffer.toString('latin1', start, end) : undefined;
}

function decodeTinyAscii(bytes: Uint8Array, start: number, end: number): string | undefined {
  const codes: number[] = [];
  for (let at = start; at < end; at++) {
    const byte = bytes[at] as number;
    if (byte >= 0x80) return undefined;
    codes.push(byte);
  }
  return String.fromCharCode(...codes);
}

export function decodeBinary(bytes: Uint8Array): string {
  return asBuffer(bytes).toString('latin1');
}

export function decodeUtf8(bytes: Uint8Array): string | undefined {
  const ascii = bytes.length <= TINY ? decodeTinyAscii(bytes, 0, bytes.length) : undefined;
  if (ascii !== undefined) return ascii;
  if (!isUtf8(bytes)) return undefined;
  if (bytes.length < TRANSCODE_FROM || isAscii(bytes)) return asBuffer(bytes).toString('utf8');
  return transcode(bytes, 'utf8', 'utf16le').toString('utf16le');
}

export function search(bytes: Uint8Array, needle: Uint8Array, from: number): number {
  return asBuffer(bytes).indexOf(needle.length === 1 ? (needle[0] as number) : needle, from);
}

export function utf8Length(text: string): number {
  return Buffer.byteLength(text);
}
