import type { Random } from '../random.js';
import { TICK } from '../time/clock.js';
import { affectsOneMachine, type Fault, isInstant } from './fault.js';

/** One call of `chaos`. */
export interface ChaosPeriod {
  readonly start: number;
  readonly duration: number;
  /** The mean gap between faults. */
  readonly every: number;
  readonly kinds: readonly Fault['kind'][];
  readonly machines: readonly string[];
  /** All machines at the time of the call. */
  readonly allMachines: readonly string[];
}

const ONE_WAY_SHARE = 1 / 3;

/** Whether `period` could have drawn `fault`. */
export function isWithin(fault: Fault, { start, duration, kinds, machines }: ChaosPeriod): boolean {
  const inTime = fault.at > start && fault.at + fault.duration <= start + duration;
  return inTime && kinds.includes(fault.kind) && fault.machines.some((name) => machines.includes(name));
}

/** Yields the faults of `period` in order of time. Stored seeds depend on every draw. */
export function* drawFaults(period: ChaosPeriod, random: Random): Generator<Fault, void> {
  const { start, duration, every, kinds, machines, allMachines } = period;
  // Times are whole milliseconds, which read well, unless the faults are too dense for that.
  let resolution = 1;
  while (resolution > TICK && resolution > Math.min(every, duration) / 32) resolution /= 2;
  const round = (ms: number): number => Math.max(1, Math.round(ms / resolution)) * resolution;
  const pick = <T>(items: readonly T[]): T => items[random.below(items.length)] as T;
  /** Draws from a twentieth of `every` to four times it, log-uniformly, to get both short and long outages. */
  const drawSpan = (): number => round((every / 20) * 80 ** random.next());
  /** Up to four times `every`, in either direction, and never 0. */
  const drawOffset = (): number => Math.min(round(4 * every * random.next()), 4 * every) * pick([-1, 1]);
  const drawGap = (): number => -every * Math.log(1 - random.next());

  for (let offset = drawGap(); round(offset) + resolution < duration; offset += drawGap()) {
    const kind = pick(kinds);
    const target = pick(machines);
    // A fault is never at `start` itself, because a replay would inject it before the call of `chaos` and not after.
    const fault: Fault = { at: start + round(offset), kind, machines: [target], duration: 0 };
    if (!affectsOneMachine(kind)) fault.machines.push(pick(allMachines.filter((name) => name !== target)));
    if (!isInstant(kind)) {
      fault.duration = Math.min(drawSpan(), Math.floor((duration - round(offset)) / resolution) * resolution);
      // Rounding can push the end past the period if `start` is not a binary fraction.
      if (!isWithin(fault, period)) fault.duration -= resolution / 2;
    }
    if (kind === 'slow') fault.latency = drawSpan();
    if (kind === 'skew') fault.offset = drawOffset();
    if (kind === 'partition' && random.chance(ONE_WAY_SHARE)) {
      fault.oneWay = true;
      if (random.chance(0.5)) fault.machines.reverse();
    }
    yield fault;
  }
}
