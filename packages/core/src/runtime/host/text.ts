// Byte and text primitives in portable JavaScript. text.node.ts has the same ones on Buffer's native code.
import type { Bytes } from '../base/bytes.js';

const encoder = new TextEncoder();
const decoder = new TextDecoder('utf-8', { fatal: true, ignoreBOM: true });

/** Returns uninitialised memory. Write every byte before it is read. */
export function allocate(size: number): Bytes {
  return new Uint8Array(size);
}

/** Returns undefined if a byte from `start` to `end` is not ASCII. */
export function decodeAscii(bytes: Uint8Array, start: number, end: number): string | undefined {
  const part = bytes.subarray(start, end);
  return part.every((byte) => byte < 0x80) ? decoder.decode(part) : undefined;
}

/** Decodes each byte as one character. */
export function decodeBinary(bytes: Uint8Array): string {
  let text = '';
  for (let at = 0; at < bytes.length; at += 4096) text += String.fromCharCode(...bytes.subarray(at, at + 4096));
  return text;
}

/** Returns undefined if the bytes are not valid UTF-8. A byte-order mark is kept. */
export function decodeUtf8(bytes: Uint8Array): string | undefined {
  try {
    return decoder.decode(bytes);
  } catch {
    return undefined;
  }
}

export function search(bytes: Uint8Array, needle: Uint8Array, from: number): number {
  const first = needle[0] as number;
  for (let at = bytes.indexOf(first, from); at >= 0; at = bytes.indexOf(first, at + 1)) {
    let matched = 1;
    while (matched < needle.length && bytes[at + matched] === needle[matched]) matched++;
    if (matched === needle.length) return at;
  }
  return -1;
}

export function utf8Length(text: string): number {
  return encoder.encode(text).length;
}
