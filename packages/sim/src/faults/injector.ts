import { coroutine, type Future, sleep } from '@anyevent/core';
import type { Machine } from '../network/machine.js';
import { Random } from '../random.js';
import type { World } from '../world.js';
import { type ChaosPeriod, drawFaults } from './draw.js';
import { copyFault, type Fault } from './fault.js';

/** Injects the faults of one run: the given list if there is one, and otherwise those that `chaos` draws. */
export class Injector {
  readonly begun: Fault[] = [];
  readonly chaosPeriods: ChaosPeriod[] = [];
  private readonly world: World;
  private readonly seed: number;
  private readonly scripted: boolean;

  constructor(world: World, seed: number, script: readonly Fault[] | undefined) {
    this.world = world;
    this.seed = seed;
    this.scripted = script !== undefined;
    if (script) this.play(script.toSorted((a, b) => a.at - b.at).values(), () => false);
  }

  /**
   * Returns a Future for the end of the period. Cancelling it stops new faults, but active faults last their full time.
   */
  chaos(period: ChaosPeriod): Future<void> {
    const number = this.chaosPeriods.push(period);
    let over = false;
    if (!this.scripted) this.play(drawFaults(period, new Random(this.seed, 'chaos', `${number}`)), () => over);
    return coroutine(function* chaos() {
      try {
        yield* sleep(period.duration);
      } finally {
        over = true;
      }
    });
  }

  /** Only the next fault is scheduled, so a long period takes no memory in advance. */
  private play(faults: Iterator<Fault, unknown>, isOver: () => boolean): void {
    const next = faults.next();
    if (next.done) return;
    const run = (): void => {
      if (isOver()) return;
      this.begin(next.value);
      this.play(faults, isOver);
    };
    this.world.clock.schedule({ at: next.value.at, fault: 'begins', isObsolete: isOver, run });
  }

  private begin(fault: Fault): void {
    const { directory, clock } = this.world;
    const missing = fault.machines.find((name) => !directory.named(name));
    if (missing !== undefined) {
      const problem = `the ${fault.kind} at ${fault.at} ms strikes ${JSON.stringify(missing)}, which does not exist by then`;
      this.world.onFailure(this.world.failureAt(new RangeError(problem)));
      return;
    }
    this.begun.push(copyFault(fault));
    const until = fault.at + fault.duration;
    const end = this.inject(fault, until);
    if (end && until < Infinity) clock.schedule({ at: until, fault: 'ends', run: end });
  }

  /** Returns the function that ends the fault, unless the fault ends by itself. */
  private inject(fault: Fault, until: number): (() => void) | undefined {
    const { world } = this;
    const [a, b] = fault.machines.map((name) => world.directory.named(name)) as [Machine, Machine];
    switch (fault.kind) {
      case 'crash':
      case 'redeploy':
        return world.holdDown(a, fault.kind);
      case 'powerLoss': {
        const end = world.holdDown(a);
        world.devicesOf(a).disk.losePower();
        return end;
      }
      case 'diskFull':
        return world.devicesOf(a).disk.fill();
      case 'skew':
        return world.devicesOf(a).wallClock.addOffset(fault.offset ?? 0);
      case 'partition':
        return world.links.block(a, b, fault.oneWay ?? false);
      case 'slow':
        return world.links.slow(a, b, fault.latency ?? 0);
      case 'pause':
        world.pause(a, until);
        return undefined;
      case 'cut':
      case 'close':
        world.disconnect(a, b, fault.kind);
        return undefined;
    }
  }
}
