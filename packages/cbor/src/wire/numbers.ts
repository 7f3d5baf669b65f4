// Bignums go through hexadecimal text, which takes linear time; shifting a byte at a time takes quadratic time.

const DIGITS = new TextEncoder().encode('0123456789abcdef');
const ascii = new TextDecoder();
const IS_LITTLE_ENDIAN = new Uint8Array(Uint16Array.of(1).buffer)[0] === 1;

export function bytesToBigInt(bytes: Uint8Array): bigint {
  const hex = new Uint8Array(bytes.length * 2);
  for (let at = 0; at < bytes.length; at++) {
    const byte = bytes[at] as number;
    hex[at * 2] = DIGITS[byte >> 4] as number;
    hex[at * 2 + 1] = DIGITS[byte & 15] as number;
  }
  return BigInt(`0x0${ascii.decode(hex)}`);
}

/** Returns big-endian bytes with no leading zero. */
export function bigIntToBytes(magnitude: bigint): Uint8Array {
  const digits = magnitude === 0n ? '' : magnitude.toString(16);
  const hex = digits.length % 2 === 0 ? digits : `0${digits}`;
  return new Uint8Array(hex.length / 2).map((_, at) => Number.parseInt(hex.slice(at * 2, at * 2 + 2), 16));
}

/** Returns the value of an IEEE 754 half-precision float. */
export function halfToNumber(bits: number): number {
  const sign = bits & 0x8000 ? -1 : 1;
  const exponent = (bits >> 10) & 31;
  const fraction = bits & 1023;
  if (exponent === 31) return fraction === 0 ? sign * Number.POSITIVE_INFINITY : Number.NaN;
  return sign * (exponent === 0 ? fraction * 2 ** -24 : (1024 + fraction) * 2 ** (exponent - 25));
}

/** Converts elements of `size` bytes, a power of two, between the CPU's byte order and little-endian. */
export function littleEndian<T extends Uint8Array>(bytes: T, size: number): T {
  return IS_LITTLE_ENDIAN ? bytes : (bytes.map((_, at) => bytes[at ^ (size - 1)] as number) as T);
}
