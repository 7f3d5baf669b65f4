/** The bytes that the library returns. They are never backed by shared memory. */
export type Bytes = Uint8Array<ArrayBuffer>;

export const EMPTY: Bytes = new Uint8Array(0);

const encoder = new TextEncoder();

export function toBytes(data: Uint8Array | string): Uint8Array {
  return typeof data === 'string' ? encoder.encode(data) : data;
}

/** Returns how many bytes it wrote. `target` must have room for three bytes for each character. */
export function encodeUtf8Into(text: string, target: Uint8Array, offset: number): number {
  return encoder.encodeInto(text, target.subarray(offset)).written;
}

export function concat(parts: readonly Uint8Array[]): Bytes {
  const joined = new Uint8Array(parts.reduce((sum, part) => sum + part.length, 0));
  let offset = 0;
  for (const part of parts) {
    joined.set(part, offset);
    offset += part.length;
  }
  return joined;
}

/** The first bytes as a quoted string, with all but printable ASCII escaped, so that a peer cannot forge log lines. */
export function preview(bytes: Uint8Array): string {
  const shown = Array.from(bytes.subarray(0, 32), (byte) => {
    if (byte === 0x22 || byte === 0x5c) return `\\${String.fromCharCode(byte)}`;
    return byte >= 0x20 && byte < 0x7f ? String.fromCharCode(byte) : `\\x${byte.toString(16).padStart(2, '0')}`;
  });
  return `"${shown.join('')}${bytes.length > shown.length ? '…' : ''}"`;
}

export function countBytes(count: number): string {
  return count === 1 ? '1 byte' : `${count} bytes`;
}
