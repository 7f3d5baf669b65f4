// Numbers from IANA's registry of CBOR tags.
export const DATE_TEXT = 0;
export const DATE = 1;
export const BIGNUM = 2;
export const NEGATIVE_BIGNUM = 3;
export const SHAREABLE = 28;
export const REFERENCE = 29;
export const UINT8_ARRAY = 64;
export const SET = 258;
export const ANY_KEY_MAP = 259;
export const SELF_DESCRIBED = 55799;

export interface TypedArrayClass {
  readonly name: string;
  readonly BYTES_PER_ELEMENT: number;
  new (buffer: ArrayBuffer): ArrayBufferView;
}

/** The little-endian tags of RFC 8746. */
export const TYPED_ARRAYS: ReadonlyMap<number, TypedArrayClass> = new Map<number, TypedArrayClass>([
  [UINT8_ARRAY, Uint8Array],
  [68, Uint8ClampedArray],
  [69, Uint16Array],
  [70, Uint32Array],
  [71, BigUint64Array],
  [72, Int8Array],
  [77, Int16Array],
  [78, Int32Array],
  [79, BigInt64Array],
  [85, Float32Array],
  [86, Float64Array],
]);

export type Dialect = 'cbor' | 'structured';

// UINT8_ARRAY is here because some encoders put it before every byte string.
const PLAIN_TAGS = [DATE_TEXT, DATE, BIGNUM, NEGATIVE_BIGNUM, UINT8_ARRAY, SELF_DESCRIBED];

/** The tags to which each codec gives a meaning. */
export const KNOWN_TAGS: Readonly<Record<Dialect, ReadonlySet<number>>> = {
  cbor: new Set(PLAIN_TAGS),
  structured: new Set([...PLAIN_TAGS, SHAREABLE, REFERENCE, SET, ANY_KEY_MAP, ...TYPED_ARRAYS.keys()]),
};

/** What any other tag is read as: inert data, which can be written again. */
export class Tagged {
  readonly tag: number;
  readonly value: unknown;

  constructor(tag: number, value: unknown) {
    this.tag = tag;
    this.value = value;
  }
}
