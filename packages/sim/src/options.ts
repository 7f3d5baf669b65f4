import { checkBoolean, checkInteger, checkNonNegative, checkOptions, log } from '@anyevent/core/backend';
import { checkFault, checkList, copyFault, type Fault } from './faults/fault.js';
import type { Latency } from './network/links.js';

/** The options of one simulated run. */
export interface SimOptions {
  /** The integer that decides every random choice. The default is 1. */
  seed?: number | undefined;
  /** The one-way latency in milliseconds, as a fixed value or a range. The default is [1, 10]. */
  latency?: number | [min: number, max: number] | undefined;
  /** Whether TCP writes are split and joined at random. The default is true. */
  fragment?: boolean | undefined;
  /** The share of UDP datagrams that are lost, from 0 to 1. The default is 0. */
  loss?: number | undefined;
  /** The virtual time after which the run fails with ETIMEDOUT. The default is one day. */
  maxTime?: number | undefined;
  /** The exact faults to inject, whether or not `chaos` is called. `chaos` then draws no faults, and only waits. */
  faults?: readonly Fault[] | undefined;
  /** Whether to fail the run for errors that are otherwise only logged, such as a throw in `onAccept` or a handler. */
  strict?: boolean | undefined;
}

export interface Settings {
  readonly seed: number;
  readonly latency: Latency;
  readonly fragment: boolean;
  readonly loss: number;
  readonly maxTime: number;
  readonly faults: readonly Fault[] | undefined;
  readonly strict: boolean;
  /** Suppresses logging, for a run that only repeats another. */
  readonly quiet?: boolean;
}

export type OptionChecks = Parameters<typeof checkOptions>[2];

const DAY = 24 * 60 * 60 * 1000;

const CHECKS: OptionChecks = {
  seed: (name, value) => checkInteger(name, value, Number.MIN_SAFE_INTEGER),
  latency: checkLatency,
  fragment: checkBoolean,
  loss: checkShare,
  maxTime: checkNonNegative,
  faults: (name, value) => checkList(name, value, checkFault),
  strict: checkBoolean,
};

export function checkLatency(name: string, value: unknown): void {
  const range: unknown[] = Array.isArray(value) ? value : [value, value];
  if (range.length !== 2) throw new TypeError(`${name} must be a number or [min, max], not ${range.length} numbers`);
  const [min, max] = range;
  checkNonNegative(name, min);
  checkNonNegative(name, max);
  if (max === Infinity) throw new RangeError(`${name} must be finite: partition() holds traffic for ever`);
  if (min > max) throw new RangeError(`${name} must be [min, max], not [${min}, ${max}]`);
}

export function toRange(latency: number | Latency): Latency {
  return typeof latency === 'number' ? [latency, latency] : [...latency];
}

function checkShare(name: string, value: unknown): void {
  checkNonNegative(name, value);
  if (value > 1) throw new RangeError(`${name} must be from 0 to 1, not ${value}`);
}

/** Checks the options of `call`, and returns a warning for each unknown name. Core's strict mode throws for those. */
export function checkOptionsOf(call: string, options: unknown, checks: OptionChecks): string[] {
  checkOptions('options', options, checks);
  const known = Object.keys(checks);
  return Object.keys(options ?? {})
    .filter((name) => !known.includes(name))
    .map((name) => `${call} ignores the unknown option ${JSON.stringify(name)}; its options are ${known.join(', ')}`);
}

/** Checks the options of `call` and fills in the defaults. `others` lists further options that the call accepts. */
export function resolveOptions(options: SimOptions, call = 'simulate', others: OptionChecks = {}): Settings {
  for (const warning of checkOptionsOf(call, options ?? null, { ...CHECKS, ...others })) log.warn(warning);
  const { seed = 1, latency = [1, 10], fragment = true, loss = 0, maxTime = DAY, strict = false } = options;
  return { seed, latency: toRange(latency), fragment, loss, maxTime, faults: options.faults?.map(copyFault), strict };
}
