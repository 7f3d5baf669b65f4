import { AnyEventError, checkFunction, checkName } from '@anyevent/core/backend';
import { describeWaiting, reportFailure } from './failure.js';
import type { Machine } from './machine.js';
import { toMermaid } from './mermaid.js';
import { Network } from './network.js';
import type { Settings } from './options.js';
import { Process } from './process.js';
import { Random } from './random.js';
import type { TraceEvent } from './trace.js';

/** The scenario's hold on the simulated world. */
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

/** Runs a callback after every pending promise job. Taken at import, before a test can install fake timers. */
const afterPromiseJobs: (callback: () => void) => unknown = globalThis.setImmediate ?? setTimeout;

/** One run: it starts and kills the machines' processes, and steps the clock until there is an outcome. */
export class Simulation {
  private readonly network: Network;
  private readonly mains = new Map<Machine, () => unknown>();
  private failure: Error | undefined;
  private over = false;

  constructor(settings: Settings) {
    this.network = new Network(settings);
  }

  run<T>(scenario: (sim: Sim) => T | PromiseLike<T>): Promise<T> {
    return new Promise((resolve, reject) => {
      let result: { value: T } | undefined;
      const step = (): void => {
        if (!result && !this.failure) this.advance();
        else this.stop();
        if (this.failure) reject(this.failure);
        else if (this.over) resolve((result as { value: T }).value);
        else afterPromiseJobs(step);
      };
      const process = this.boot(this.network.add('main'));
      const main = async (): Promise<void> => {
        result = { value: await scenario(this.controls()) };
      };
      process.enter(main)?.catch((error) => process.uncaught(error));
      afterPromiseJobs(step);
    });
  }

  private advance(): void {
    const { clock, settings } = this.network;
    const outcome = clock.step();
    if (outcome === 'stepped') return;
    const [code, problem] =
      outcome === 'stuck'
        ? ['EDEADLK', 'the scenario is pending, and nothing is scheduled']
        : ['ETIMEDOUT', `the scenario is still pending after maxTime, ${settings.maxTime} ms`];
    this.fail(new AnyEventError(code, `${problem}. ${describeWaiting(this.network.machines)}`));
  }

  private fail(error: unknown, machine?: Machine): void {
    const { clock, settings, trace } = this.network;
    this.failure ??= reportFailure(error, { seed: settings.seed, now: clock.now, machine: machine?.name, trace });
    this.stop();
  }

  private stop(): void {
    this.over = true;
    for (const machine of this.network.machines) machine.process?.kill();
  }

  private boot(machine: Machine): Process {
    return new Process(this.network, machine, (error) => this.fail(error, machine));
  }

  private start(machine: Machine): void {
    if (this.over) return;
    const process = this.boot(machine);
    this.network.record('start', machine);
    // Not inside this call, but before the next step: a server listens before any packet can reach it.
    Promise.resolve()
      .then(() => process.enter(this.mains.get(machine) as () => unknown))
      .catch((error) => process.uncaught(error));
  }

  private host(name: string, main: () => unknown): void {
    checkName('name', name);
    checkFunction('main', main);
    if (this.network.named(name) || /^(localhost|\d+(\.\d+){3})$/i.test(name)) {
      throw new RangeError(`name must be new, and neither localhost nor an address, not ${JSON.stringify(name)}`);
    }
    const machine = this.network.add(name);
    this.mains.set(machine, main);
    this.start(machine);
  }

  private crash(name: string): Machine {
    const machine = this.find('name', name);
    if (!this.mains.has(machine)) throw new RangeError('name cannot be "main", on which the scenario runs');
    if (machine.process) this.network.record('crash', machine);
    machine.process?.kill();
    return machine;
  }

  private find(argument: string, name: string): Machine {
    checkName(argument, name);
    const machine = this.network.named(name);
    if (machine) return machine;
    throw new RangeError(
      `${argument} must be one of the machines ${this.names().join(', ')}, not ${JSON.stringify(name)}`,
    );
  }

  private link(a: string, b: string): [Machine, Machine] {
    const ends: [Machine, Machine] = [this.find('a', a), this.find('b', b)];
    if (ends[0] === ends[1]) throw new RangeError(`a and b must be two machines, not ${JSON.stringify(a)} twice`);
    return ends;
  }

  private names(): string[] {
    return this.network.machines.map((machine) => machine.name);
  }

  private controls(): Sim {
    const { network } = this;
    const { seed } = network.settings;
    const random = new Random(seed, 1);
    return {
      seed,
      trace: network.trace,
      random: () => random.next(),
      host: (name, main) => this.host(name, main),
      partition: (a, b) => network.partition(...this.link(a, b)),
      heal: (a, b) => network.heal(...this.link(a, b)),
      crash: (name) => void this.crash(name),
      restart: (name) => this.start(this.crash(name)),
      toMermaid: () => toMermaid(this.names(), network.trace),
    };
  }
}
