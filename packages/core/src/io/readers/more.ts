import { sharedSymbol } from '../../runtime/index.js';

declare const more: unique symbol;
export type More = typeof more;
/** What a parser returns to wait for more bytes. */
export const MORE: More = sharedSymbol('more') as More;

/** Checks `typeof` first, because V8 compares a value of unknown type with a symbol through a slower call. */
export function isMore(value: unknown): value is More {
  return typeof value === 'symbol' && value === MORE;
}
