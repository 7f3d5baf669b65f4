// Servers pad a compressed body with NULs or a line end, and scripts print notices after it. Any other byte there may
// belong to more compressed data, which must not be dropped silently.

/** Returns the length of `bytes` without trailing NULs and ASCII text. */
export function lengthWithoutPadding(bytes: Uint8Array): number {
  let length = bytes.length;
  while (length > 0 && isPadding(bytes[length - 1] as number)) length--;
  return length;
}

function isPadding(byte: number): boolean {
  return byte === 0 || byte === 0x09 || byte === 0x0a || byte === 0x0d || (byte >= 0x20 && byte < 0x7f);
}
