import { checkFunction, checkName } from '@anyevent/core/backend';
import type { Machine } from './network/machine.js';
import { Random } from './random.js';
import { toMermaid } from './report/mermaid.js';
import type { TraceEvent } from './trace.js';
import type { World } from './world.js';

/** What a scenario uses to add machines, cause faults and see what happened. */
export interface Sim {
  readonly seed: number;
  readonly trace: readonly TraceEvent[];
  /** From 0 up to 1, decided by the seed. Drawing one does not change what the network does. */
  random(): number;
  /** Runs `main` as the machine `name`, which other machines reach by that name. The scenario itself is 'main'. */
  host(name: string, main: () => unknown): void;
  /** Holds all traffic between the two until `heal`. */
  partition(a: string, b: string): void;
  heal(a: string, b: string): void;
  /** Stops the machine's watchers and resets its connections. */
  crash(name: string): void;
  /** Runs its `main` again, after a crash if it is still up. */
  restart(name: string): void;
  /** The trace as a Mermaid sequence diagram. */
  toMermaid(): string;
}

/** The `Sim` of one run. It checks the scenario's arguments, and turns names into machines. */
export function controlsOf(world: World, seed: number): Sim {
  const { directory, links, trace } = world;
  const random = new Random(seed, 'scenario');
  const names = (): string[] => directory.machines.map((machine) => machine.name);

  function machineNamed(argument: string, name: string): Machine {
    checkName(argument, name);
    const machine = directory.named(name);
    if (machine) return machine;
    throw new RangeError(`${argument} must be one of the machines ${names().join(', ')}, not ${JSON.stringify(name)}`);
  }

  function hostNamed(name: string): Machine {
    const machine = machineNamed('name', name);
    if (!world.isHost(machine)) throw new RangeError('name cannot be "main", on which the scenario runs');
    return machine;
  }

  function pairNamed(a: string, b: string): [Machine, Machine] {
    const pair: [Machine, Machine] = [machineNamed('a', a), machineNamed('b', b)];
    if (pair[0] === pair[1]) throw new RangeError(`a and b must be two machines, not ${JSON.stringify(a)} twice`);
    return pair;
  }

  function host(name: string, main: () => unknown): void {
    checkName('name', name);
    checkFunction('main', main);
    if (directory.named(name) || /^(localhost|\d+(\.\d+){3})$/i.test(name)) {
      throw new RangeError(`name must be new, and neither localhost nor an address, not ${JSON.stringify(name)}`);
    }
    world.addHost(name, main);
  }

  return {
    seed,
    trace: trace.events,
    random: () => random.next(),
    host,
    partition: (a, b) => links.partition(...pairNamed(a, b)),
    heal: (a, b) => links.heal(...pairNamed(a, b)),
    crash: (name) => world.crash(hostNamed(name)),
    restart: (name) => world.restart(hostNamed(name)),
    toMermaid: () => toMermaid(names(), trace.events),
  };
}
