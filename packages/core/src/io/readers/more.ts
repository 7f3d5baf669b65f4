import { sharedSymbol } from '../../runtime/index.js';

declare const more: unique symbol;
export type More = typeof more;
/** What a parser returns to wait for more bytes. */
export const MORE: More = sharedSymbol('more') as More;

/** For hot paths, where comparing a value of any type with a symbol would take a call. */
export function isMore(value: unknown): value is More {
  return typeof value === 'symbol' && value === MORE;
}
