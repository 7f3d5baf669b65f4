import { checkInteger, checkOneOf, outOfRange, wrongType } from '../../runtime/index.js';

/** A path, or a `file:` URL. */
export type Path = string | URL;

export const DEFAULT_FILE_MODE = 0o666;
export const PERMISSION_BITS = 0o7777;

const FLAGS = 'r r+ rs rs+ sr sr+ w w+ wx wx+ xw xw+ a a+ ax ax+ xa xa+ as as+ sa sa+'.split(' ');

/** An empty path passes, so that it is ENOENT as in Node. A URL may come from another realm, such as a test runner's. */
export function checkPath(name: string, value: unknown): void {
  const url = value as Partial<URL> | null | undefined;
  const isValid =
    typeof value === 'string' ? !value.includes('\0') : url?.protocol === 'file:' && !url.pathname?.includes('%00');
  if (!isValid) throw wrongType(name, 'a string or a file: URL, without NUL', url?.href ?? value);
}

export function checkFlags(name: string, value: unknown): void {
  checkOneOf(name, value, FLAGS);
}

/** The `mode` of a Stats passes, although it also has the bits for the type of the file. */
export function checkMode(name: string, value: unknown): void {
  checkInteger(name, value, 0, 0o177777);
}

/** -1 leaves the owner or the group as it is. */
export function checkOwner(name: string, value: unknown): void {
  checkInteger(name, value, -1, 2 ** 32 - 1);
}

export function checkEncoding(name: string, value: unknown): void {
  if (value !== 'utf8' && value !== 'utf-8') throw wrongType(name, "'utf8'", value);
}

/** Returns a copy, because the caller may change its Date before the backend reads it. */
export function copyDate(name: string, value: Date): Date {
  if (Object.prototype.toString.call(value) !== '[object Date]') throw wrongType(name, 'a Date', value);
  if (Number.isNaN(value.getTime())) throw outOfRange(name, 'a valid Date', String(value));
  return new Date(value.getTime());
}
