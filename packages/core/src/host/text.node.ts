import { Buffer, isAscii, isUtf8 } from 'node:buffer';
import type { Bytes } from '../base/bytes.js';

export { isAscii };

const encoder = new TextEncoder();

function asBuffer(bytes: Uint8Array): Buffer {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
}

export function allocate(size: number): Bytes {
  return new Uint8Array(Buffer.allocUnsafeSlow(size).buffer, 0, size);
}

export function decodeBinary(bytes: Uint8Array): string {
  return asBuffer(bytes).toString('latin1');
}

export function decodeUtf8(bytes: Uint8Array): string | undefined {
  return isUtf8(bytes) ? asBuffer(bytes).toString('utf8') : undefined;
}

export function encodeUtf8Into(text: string, target: Uint8Array, offset: number): number {
  return encoder.encodeInto(text, target.subarray(offset)).written;
}

export function search(bytes: Uint8Array, needle: Uint8Array, from: number): number {
  return asBuffer(bytes).indexOf(needle.length === 1 ? (needle[0] as number) : needle, from);
}
