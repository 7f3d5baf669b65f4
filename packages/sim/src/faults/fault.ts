import { checkBoolean, checkName, checkNonNegative, checkOptions } from '@anyevent/core/backend';

/** One injected fault. It is plain data, which can be pasted into a regression test. */
export interface Fault {
  /** The virtual time at which the fault begins, in milliseconds from the start of the run. */
  at: number;
  /** The kind of fault. The list can grow. docs/simulation/faults.md describes each kind. */
  kind: 'crash' | 'partition' | 'cut' | 'pause' | 'slow' | 'close' | 'redeploy' | 'skew' | 'powerLoss' | 'diskFull';
  /** Two for 'partition', 'cut', 'close' and 'slow', and one for the others. */
  machines: string[];
  /** 0 for 'cut' and 'close'. */
  duration: number;
  /** For 'slow', the milliseconds that are added to each packet's latency. */
  latency?: number | undefined;
  /** For 'partition', whether only traffic from the first machine to the second is held. */
  oneWay?: boolean | undefined;
  /** For 'skew': added to the wall clock while the fault lasts. */
  offset?: number | undefined;
}

/** What `chaos` draws unless `kinds` is given. Stored seeds depend on this list and its order, so it never changes. */
export const DEFAULT_KINDS: readonly Fault['kind'][] = ['crash', 'partition', 'cut', 'pause', 'slow'];
const KINDS: readonly Fault['kind'][] = [...DEFAULT_KINDS, 'close', 'redeploy', 'skew', 'powerLoss', 'diskFull'];

export function affectsOneMachine(kind: Fault['kind']): boolean {
  return !isInstant(kind) && kind !== 'partition' && kind !== 'slow';
}

/** Whether faults of this kind have no duration. */
export function isInstant(kind: Fault['kind']): kind is 'cut' | 'close' {
  return kind === 'cut' || kind === 'close';
}

export function copyFault({ at, kind, machines, duration, latency, oneWay, offset }: Fault): Fault {
  const copy: Fault = { at, kind, machines: [...machines], duration };
  if (latency !== undefined) copy.latency = latency;
  if (oneWay !== undefined) copy.oneWay = oneWay;
  if (offset !== undefined) copy.offset = offset;
  return copy;
}

export function checkOffset(name: string, value: unknown): void {
  if (typeof value !== 'number') throw new TypeError(`${name} must be a number, not ${typeof value}`);
  if (!Number.isFinite(value)) throw new RangeError(`${name} must be finite, not ${value}`);
}

export function checkFinite(name: string, value: unknown): asserts value is number {
  checkNonNegative(name, value);
  if (value === Infinity) throw new RangeError(`${name} must be finite`);
}

type Check = (name: string, value: unknown) => void;

export function checkList(name: string, value: unknown, checkItem: Check): asserts value is unknown[] {
  if (!Array.isArray(value)) throw new TypeError(`${name} must be an array`);
  for (const [index, item] of value.entries()) checkItem(`${name}[${index}]`, item);
}

export function checkKind(name: string, value: unknown): void {
  checkName(name, value);
  checkOneOf(name, value, KINDS);
}

export function checkOneOf(name: string, value: unknown, allowed: readonly unknown[]): void {
  if (allowed.includes(value)) return;
  throw new TypeError(`${name} must be one of ${allowed.join(', ')}, not ${JSON.stringify(value)}`);
}

/** Lists the known members, so that strict mode can report unknown ones. */
const MEMBERS = Object.fromEntries(
  ['at', 'kind', 'machines', 'duration', 'latency', 'oneWay', 'offset'].map((key) => [key, () => {}]),
);

export function checkFault(name: string, value: unknown): void {
  checkOptions(name, value ?? null, MEMBERS);
  const { at, kind, machines, duration, latency, oneWay, offset } = value as Fault;
  checkFinite(`${name}.at`, at);
  checkKind(`${name}.kind`, kind);
  checkList(`${name}.machines`, machines, checkName);
  checkNonNegative(`${name}.duration`, duration);

  const names = new Set(machines.map((machine) => machine.toLowerCase()));
  const [count, wanted] = affectsOneMachine(kind) ? [1, 'one machine'] : [2, 'two machines'];
  if (machines.length !== count || names.size !== count) {
    throw new RangeError(`${name}.machines must be ${wanted} for a ${kind}, not ${JSON.stringify(machines)}`);
  }
  if (count === 1 && names.has('main'))
    throw new RangeError(`${name} cannot ${kind} "main", on which the scenario runs`);
  if (isInstant(kind) && duration !== 0) {
    throw new RangeError(`${name}.duration must be 0 for a ${kind}, not ${duration}`);
  }

  if (kind === 'slow') checkFinite(`${name}.latency`, latency);
  else if (latency !== undefined) throw new TypeError(`${name}.latency is only for the kind slow, not ${kind}`);
  if (kind === 'skew') checkOffset(`${name}.offset`, offset);
  else if (offset !== undefined) throw new TypeError(`${name}.offset is only for the kind skew, not ${kind}`);
  if (oneWay !== undefined) checkBoolean(`${name}.oneWay`, oneWay);
  if (oneWay && kind !== 'partition') throw new TypeError(`${name}.oneWay is only for a partition, not a ${kind}`);
}
