import { checkData, show } from '../base/arguments.js';
import { toBytes } from '../base/bytes.js';

/** @internal Encoding a lone surrogate would silently put U+FFFD in its place. */
export function checkWellFormed(value: string): void {
  if (!value.isWellFormed()) throw new RangeError(`value has a lone surrogate, which UTF-8 lacks: ${show(value)}`);
}

/** @internal The bytes that a writer frames for `value`. */
export function toPayload(value: Uint8Array | string): Uint8Array {
  checkData('value', value);
  if (typeof value === 'string') checkWellFormed(value);
  return toBytes(value);
}
