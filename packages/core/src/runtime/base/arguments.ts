import { settings } from './settings.js';

/** A short rendering of a value, for an error message. */
export function show(value: unknown): string {
  if (typeof value === 'string') return JSON.stringify(value.length > 60 ? `${value.slice(0, 60)}…` : value);
  if (typeof value === 'function') return 'a function';
  if (Array.isArray(value)) return 'an array';
  if (typeof value !== 'object' || value === null) return String(value);
  return 'then' in value ? 'a Future or a promise, which has to be waited for first' : 'an object';
}

export function wrongType(name: string, expected: string, value: unknown): TypeError {
  return new TypeError(`${name} must be ${expected}, not ${show(value)}`);
}

export function outOfRange(name: string, expected: string, value: unknown): RangeError {
  return new RangeError(`${name} must be ${expected}, not ${show(value)}`);
}

/** Throws a TypeError that names the argument, unless it is a function. */
export function checkFunction(name: string, value: unknown): void {
  if (typeof value !== 'function') throw wrongType(name, 'a function', value);
}

/** Throws a TypeError that names the argument, unless it is true or false. */
export function checkBoolean(name: string, value: unknown): void {
  if (typeof value !== 'boolean') throw wrongType(name, 'a boolean', value);
}

export function checkString(name: string, value: unknown): asserts value is string {
  if (typeof value !== 'string') throw wrongType(name, 'a string', value);
}

/** Throws a TypeError unless the value is a non-empty string without NUL, which would truncate it in a system call. */
export function checkName(name: string, value: unknown): asserts value is string {
  checkString(name, value);
  if (value === '' || value.includes('\0')) throw wrongType(name, 'a non-empty string without NUL', value);
}

export function checkArray(name: string, value: unknown, checkItem: (name: string, item: unknown) => void): void {
  if (!Array.isArray(value)) throw wrongType(name, 'an array', value);
  for (let index = 0; index < value.length; index++) checkItem(`${name}[${index}]`, value[index]);
}

/** Also accepts a Buffer, and a Uint8Array from another realm, such as a test runner's. */
export function isBytes(value: unknown): value is Uint8Array {
  return (
    value instanceof Uint8Array ||
    (ArrayBuffer.isView(value) && (value as Uint8Array)[Symbol.toStringTag] === 'Uint8Array')
  );
}

export function checkBytes(name: string, value: unknown): asserts value is Uint8Array {
  if (!isBytes(value)) throw wrongType(name, 'a Uint8Array', value);
}

export function checkData(name: string, value: unknown): asserts value is Uint8Array | string {
  if (typeof value !== 'string' && !isBytes(value)) throw wrongType(name, 'a Uint8Array or a string', value);
}

export function checkNumber(name: string, value: unknown): asserts value is number {
  if (typeof value !== 'number') throw wrongType(name, 'a number', value);
  if (Number.isNaN(value)) throw outOfRange(name, 'a number', value);
}

/** Throws a TypeError or RangeError that names the argument, unless it is a number from 0 to Infinity. */
export function checkNonNegative(name: string, value: unknown): asserts value is number {
  checkNumber(name, value);
  if (value < 0) throw outOfRange(name, '0 or more', value);
}

/** Throws a TypeError or RangeError that names the argument, unless it is an integer from `min` to `max`. */
export function checkInteger(name: string, value: unknown, min = 0, max = Number.MAX_SAFE_INTEGER): void {
  checkNumber(name, value);
  if (!Number.isInteger(value) || value < min || value > max) {
    throw outOfRange(name, `an integer from ${min} to ${max}`, value);
  }
}

export function checkOneOf(name: string, value: unknown, allowed: readonly unknown[]): void {
  if (!allowed.includes(value)) throw wrongType(name, `one of ${allowed.map(show).join(', ')}`, value);
}

function checkAbortSignal(name: string, value: unknown): void {
  const signal = value as Partial<AbortSignal> | null;
  if (typeof signal?.aborted !== 'boolean' || typeof signal.addEventListener !== 'function') {
    throw wrongType(name, 'an AbortSignal', value);
  }
}

/** The check for each option's value, by the option's name. */
export type OptionChecks = Readonly<Record<string, (name: string, value: unknown) => void>>;

export const CANCELLABLE: OptionChecks = { signal: checkAbortSignal };

/** Checks each option that is set. Strict mode also rejects a name that `checks` does not have. */
export function checkOptions(name: string, options: unknown, checks: OptionChecks): void {
  if (options === undefined) return;
  if (typeof options !== 'object' || options === null) throw wrongType(name, 'an object', options);
  // A bare signal would look like empty options, and the work could never be aborted.
  if ('throwIfAborted' in options) throw new TypeError(`${name} must be { signal }, not the AbortSignal itself`);
  for (const key in options) {
    const value = (options as Record<string, unknown>)[key];
    if (Object.hasOwn(checks, key)) {
      if (value !== undefined) checks[key]?.(key, value);
    } else if (settings.strict) {
      throw new TypeError(`${name} has the unknown name ${show(key)}; known are ${Object.keys(checks).join(', ')}`);
    }
  }
}

export function isPromiseLike(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as Partial<PromiseLike<unknown>> | null | undefined)?.then === 'function';
}
