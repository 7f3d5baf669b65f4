// Numbers from IANA's registry of CBOR tags.
export const DATE_TEXT = 0;
export const DATE = 1;
export const BIGNUM = 2;
export const NEGATIVE_BIGNUM = 3;
/** This tag holds a type's name followed by its parts. */
export const INSTANCE = 27;
export const SHAREABLE = 28;
export const REFERENCE = 29;
export const HOLE = 31;
export const SET = 258;
export const ANY_KEY_MAP = 259;
export const REGEXP = 21066;
export const SELF_DESCRIBED = 55799;

export interface TypedArrayClass {
  readonly name: string;
  readonly BYTES_PER_ELEMENT: number;
  new (buffer: ArrayBuffer): ArrayBufferView;
}

/** The little-endian tags of RFC 8746. */
export const TYPED_ARRAYS: ReadonlyMap<number, TypedArrayClass> = new Map<number, TypedArrayClass>([
  [64, Uint8Array],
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

export type ErrorClass = new (...args: never[]) => Error;

/** The only classes of error that a peer can name. */
export const ERRORS: ReadonlyMap<string, ErrorClass> = new Map(
  [Error, AggregateError, EvalError, RangeError, ReferenceError, SyntaxError, TypeError, URIError].map((Type) => [
    Type.name,
    Type,
  ]),
);

/** The tags that `cbor()` interprets. */
export const PLAIN_TAGS: ReadonlySet<number> = new Set([
  DATE_TEXT,
  DATE,
  BIGNUM,
  NEGATIVE_BIGNUM,
  SET,
  ANY_KEY_MAP,
  SELF_DESCRIBED,
  ...TYPED_ARRAYS.keys(),
]);

/** The tags that `structured()` interprets. */
export const STRUCTURED_TAGS: ReadonlySet<number> = new Set([
  ...PLAIN_TAGS,
  INSTANCE,
  SHAREABLE,
  REFERENCE,
  HOLE,
  REGEXP,
]);
