import { isStrict } from '@anyevent/core';
import { quote } from './bytes.js';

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

export function hasMethods(value: unknown, ...names: string[]): boolean {
  return names.every((name) => typeof (value as Record<string, unknown> | null | undefined)?.[name] === 'function');
}

/** Infinity passes too. */
export function atLeast(least: number, kind: 'a number' | 'an integer'): Check {
  return (name, value) => {
    if (typeof value !== 'number') throw wrongType(name, kind, value);
    if (value >= least && (kind === 'a number' || Math.floor(value) === value)) return;
    throw new RangeError(`${name} must be ${kind} from ${least} up, not ${value}`);
  };
}

/** Checks each option that is set. Core's strict mode also rejects a name that `checks` does not have. */
export function checkOptions(options: unknown, checks: ReadonlyMap<string, Check>): void {
  if (typeof options !== 'object' || options === null) throw wrongType('options', 'an object', options);
  for (const name in options) {
    const check = checks.get(name);
    const value = (options as Record<string, unknown>)[name];
    if (check && value !== undefined) check(name, value);
    if (check || !isStrict()) continue;
    throw new TypeError(`options has the unknown name ${quote(name)}; known are ${[...checks.keys()].join(', ')}`);
  }
}
