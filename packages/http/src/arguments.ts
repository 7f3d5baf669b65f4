import { checkInteger } from '@anyevent/core/backend';
import { quote } from './bytes.js';

/** Throws an error that names the argument if its value is invalid. */
export type Check = (name: string, value: unknown) => void;

export function wrongType(name: string, expected: string, value: unknown): TypeError {
  const kind =
    value === null ? 'null' : typeof value === 'object' ? (value.constructor?.name ?? 'object') : typeof value;
  return new TypeError(`${name} must be ${expected}, not ${typeof value === 'string' ? quote(value) : kind}`);
}

export function must(expected: string, test: (value: unknown) => boolean): Check {
  return (name, value) => {
    if (!test(value)) throw wrongType(name, expected, value);
  };
}

/** Returns a check for an integer of at least `least`, or Infinity for no limit. */
export function countFrom(least: number): Check {
  return (name, value) => {
    if (value !== Infinity) checkInteger(name, value, least, Infinity);
  };
}

export function hasMethods(value: unknown, ...names: string[]): boolean {
  return names.every((name) => typeof (value as Record<string, unknown> | null | undefined)?.[name] === 'function');
}

/** Returns a built-in class's name, such as 'Headers'. Unlike `instanceof`, it works across a test runner's realms. */
export function tagOf(value: unknown): unknown {
  return (value as { [Symbol.toStringTag]?: unknown } | null | undefined)?.[Symbol.toStringTag];
}
