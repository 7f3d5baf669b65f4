import { checkInteger } from '@anyevent/core/backend';

/** Marks a Tagged from any installed copy of this package. `instanceof` would miss those from another copy. */
const BRAND = Symbol.for('anyevent.cbor.tagged');

/** A value with a CBOR tag. It is written with that tag, and a tag that the codec does not know is read as a Tagged. */
export class Tagged<T = unknown> {
  /** The tag number. */
  readonly tag: number;
  /** The value that the tag applies to. */
  readonly value: T;

  /** `tag` is an integer from 0 to 2^53 − 1. */
  constructor(tag: number, value: T) {
    checkInteger('tag', tag);
    this.tag = tag;
    this.value = value;
  }
}
Object.defineProperty(Tagged.prototype, BRAND, { value: true });

/** @internal */
export function isTagged(value: object): value is Tagged {
  return BRAND in value;
}
