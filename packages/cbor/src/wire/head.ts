// The major types of RFC 8949, section 3.1.
export const UNSIGNED = 0;
export const NEGATIVE = 1;
export const BYTES = 2;
export const TEXT = 3;
export const ARRAY = 4;
export const MAP = 5;
export const TAG = 6;
export const SIMPLE = 7;

// The simple values of section 3.3.
export const FALSE = 20;
export const TRUE = 21;
export const NULL = 22;
export const UNDEFINED = 23;

/** The additional information of an item whose length is not given, and which a BREAK ends. */
export const INDEFINITE = 31;
export const BREAK = 0xff;

const NAMES = [
  'an unsigned integer',
  'a negative integer',
  'a byte string',
  'a text string',
  'an array',
  'a map',
  'a tag',
  'a float or simple value',
];

export function nameOfMajor(major: number): string {
  return NAMES[major] as string;
}

/** Returns the length of the head that begins with this byte. */
export function headLength(initial: number): number {
  const info = initial & 31;
  return info < 24 || info > 27 ? 1 : 1 + (1 << (info - 24));
}

/** Returns the argument of the head at `at`: a value, a length, a count or a tag. It is rounded above 2^53. */
export function argumentAt(bytes: Uint8Array, at: number): number {
  const initial = bytes[at] as number;
  const end = at + headLength(initial);
  if (end === at + 1) return initial & 31;
  let argument = 0;
  for (let next = at + 1; next < end; next++) argument = argument * 256 + (bytes[next] as number);
  return argument;
}
