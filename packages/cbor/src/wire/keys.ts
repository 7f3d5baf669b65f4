// The rules about keys that the reader and the writer share.

const decoder = new TextDecoder('utf-8', { ignoreBOM: true });
const encoder = new TextEncoder();

/** Decodes a byte-string key, or returns undefined if it is not UTF-8. A throwing decoder is slow on binary keys. */
export function textOfKey(key: Uint8Array): string | undefined {
  const text = decoder.decode(key);
  return !text.includes('\ufffd') || compare(encoder.encode(text), key) === 0 ? text : undefined;
}

/** Sorts `keys`, and returns one that occurs twice. A Map cannot detect this, because it compares arrays by identity. */
export function findRepeat(keys: Uint8Array[]): Uint8Array | undefined {
  return keys.sort(compare).find((key, index) => index > 0 && compare(key, keys[index - 1] as Uint8Array) === 0);
}

/** Returns whether an array treats `key` as an element instead of as a named property. */
export function isArrayIndex(key: string): boolean {
  const index = Number(key) >>> 0;
  return String(index) === key && index < 2 ** 32 - 1;
}

function compare(a: Uint8Array, b: Uint8Array): number {
  let order = a.length - b.length;
  for (let at = 0; order === 0 && at < a.length; at++) order = (a[at] as number) - (b[at] as number);
  return order;
}
