import type { Random } from '../random.js';
import { TICK } from '../time/clock.js';
import { type Fault, strikesOneMachine } from './fault.js';

/** One call of `chaos`. */
export interface Storm {
  readonly start: number;
  readonly duration: number;
  /** The mean gap between faults. */
  readonly every: number;
  readonly kinds: readonly Fault['kind'][];
  readonly machines: readonly string[];
  /** All machines at the time of the call. */
  readonly everyone: readonly string[];
}

const ONE_WAY_SHARE = 1 / 3;

/** Whether `storm` could have drawn `fault`. */
export function isWithin(fault: Fault, { start, duration, kinds, machines }: Storm): boolean {
  const inTime = fault.at > start && fault.at + fault.duration <= start + duration;
  return inTime && kinds.includes(fault.kind) && fault.machines.some((name) => machines.includes(name));
}

/** The faults of `storm`, in order of time. Stored seeds depend on each draw. */
export function* drawFaults(storm: Storm, random: Random): Generator<Fault, void> {
  const { start, duration, every, kinds, machines, everyone } = storm;
  // Times are whole milliseconds, which read well, unless the faults are too dense for that.
  let grain = 1;
  while (grain > TICK && grain > Math.min(every, duration) / 32) grain /= 2;
  const round = (ms: number): number => Math.max(1, Math.round(ms / grain)) * grain;
  const pick = <T>(items: readonly T[]): T => items[random.below(items.length)] as T;
  /** From a twentieth of `every` to four times it, with each order of magnitude as likely: blips and long outages. */
  const drawSpan = (): number => round((every / 20) * 80 ** random.next());
  const drawGap = (): number => -every * Math.log(1 - random.next());

  for (let offset = drawGap(); round(offset) + grain < duration; offset += drawGap()) {
    const kind = pick(kinds);
    const victim = pick(machines);
    // Never at `start` itself: a replay would play that before the call of `chaos`, and this run after it.
    const fault: Fault = { at: start + round(offset), kind, machines: [victim], duration: 0 };
    if (!strikesOneMachine(kind)) fault.machines.push(pick(everyone.filter((name) => name !== victim)));
    if (kind !== 'cut') {
      fault.duration = Math.min(drawSpan(), Math.floor((duration - round(offset)) / grain) * grain);
      // The sums are rounded, if `start` is no binary fraction.
      if (!isWithin(fault, storm)) fault.duration -= grain / 2;
    }
    if (kind === 'slow') fault.latency = drawSpan();
    if (kind === 'partition' && random.chance(ONE_WAY_SHARE)) {
      fault.oneWay = true;
      if (random.chance(0.5)) fault.machines.reverse();
    }
    yield fault;
  }
}
