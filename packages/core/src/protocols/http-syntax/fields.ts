import { show, wrongType } from '../../runtime/index.js';

/** An HTTP token, as the name of a header or of a subprotocol is. */
export const TOKEN = /^[\w!#$%&'*+.^`|~-]+$/;
/** A header value as in RFC 9110, section 5.5. It has no CR or LF, so it cannot become a second header. */
const VALUE = /^[\t\x20-\x7e\x80-\xff]*$/;

/**
 * Throws a TypeError unless the name and value make one header line. The value is not shown, because it may be a
 * secret.
 */
export function checkField(name: string, value: unknown): asserts value is string {
  if (!TOKEN.test(name)) throw wrongType("a header's name", 'an HTTP token', name);
  if (typeof value !== 'string') throw wrongType(`the header ${show(name)}`, 'a string', value);
  if (VALUE.test(value)) return;
  throw new TypeError(`the header ${show(name)} must be Latin-1 text with no CR, LF, NUL or other control character`);
}

/** A Headers, a Map or an array has no enumerable entries, so they would be lost silently. */
export function checkFieldRecord(name: string, value: unknown): asserts value is Record<string, unknown> {
  if (typeof value !== 'object' || value === null) throw wrongType(name, 'an object', value);
  if (Symbol.iterator in value) throw new TypeError(`${name} must be a plain object: Object.fromEntries() makes one`);
}
