import { checkBoolean, checkInteger, checkNonNegative, checkOptions } from '@anyevent/core/backend';

/** How the simulated network behaves. */
export interface SimOptions {
  /** An integer that decides everything. Default 1. */
  seed?: number | undefined;
  /** One way; default [1, 10]. */
  latency?: number | [min: number, max: number] | undefined;
  /** Split and join TCP writes at random; default true. */
  fragment?: boolean | undefined;
  /** Share of UDP datagrams lost; default 0. */
  loss?: number | undefined;
  /** Virtual time after which the run fails with ETIMEDOUT; default one day. */
  maxTime?: number | undefined;
}

export interface Settings {
  readonly seed: number;
  readonly latency: readonly [min: number, max: number];
  readonly fragment: boolean;
  readonly loss: number;
  readonly maxTime: number;
}

type Checks = Parameters<typeof checkOptions>[2];

const DAY = 24 * 60 * 60 * 1000;

const CHECKS: Checks = {
  seed: (name, value) => checkInteger(name, value, Number.MIN_SAFE_INTEGER),
  latency: checkLatency,
  fragment: checkBoolean,
  loss: checkShare,
  maxTime: checkNonNegative,
};

function checkLatency(name: string, value: unknown): void {
  const range: unknown[] = Array.isArray(value) ? value : [value, value];
  if (range.length !== 2) throw new TypeError(`${name} must be a number or [min, max], not ${range.length} numbers`);
  const [min, max] = range;
  checkNonNegative(name, min);
  checkNonNegative(name, max);
  if (max === Infinity) throw new RangeError(`${name} must be finite: partition() holds traffic for ever`);
  if (min > max) throw new RangeError(`${name} must be [min, max], not [${min}, ${max}]`);
}

function checkShare(name: string, value: unknown): void {
  checkNonNegative(name, value);
  if (value > 1) throw new RangeError(`${name} must be from 0 to 1, not ${value}`);
}

/** Checks the options, among which `others` may be too, and fills in the defaults. */
export function resolveOptions(options: SimOptions, others: Checks = {}): Settings {
  checkOptions('options', options ?? null, { ...CHECKS, ...others });
  const { seed = 1, latency = [1, 10], fragment = true, loss = 0 } = options;
  const range = typeof latency === 'number' ? ([latency, latency] as const) : ([...latency] as const);
  return { seed, latency: range, fragment, loss, maxTime: options.maxTime ?? DAY };
}
