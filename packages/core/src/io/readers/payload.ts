import { checkData, show, toBytes } from '../../runtime/index.js';

/** Rejects a lone surrogate, which encoding would silently replace with U+FFFD. */
export function checkWellFormed(value: string): void {
  if (!value.isWellFormed()) throw new RangeError(`value has a lone surrogate, which UTF-8 lacks: ${show(value)}`);
}

/** Returns the bytes that a writer frames for `value`. */
export function toPayload(value: Uint8Array | string): Uint8Array {
  checkData('value', value);
  if (typeof value === 'string') checkWellFormed(value);
  return toBytes(value);
}
