import type { Kernel, Network } from './kernel/kernel.js';
import { Directory } from './network/directory.js';
import { Links } from './network/links.js';
import type { Machine } from './network/machine.js';
import type { Settings } from './options.js';
import { Process } from './process.js';
import { Random } from './random.js';
import { Clock } from './time/clock.js';
import { Trace } from './trace.js';

/** The machines of one run, with their time and their network. It starts and kills their processes. */
export class World implements Network {
  readonly clock: Clock;
  readonly trace: Trace;
  readonly directory = new Directory();
  readonly links: Links;
  private readonly onFailure: (error: unknown, machine: Machine) => void;
  /** What each machine runs when it starts. The scenario's own machine has no entry. */
  private readonly mains = new Map<Machine, () => unknown>();
  /** Of the machines that are up. */
  private readonly processes = new Map<Machine, Process>();
  /** How often each machine has started. */
  private readonly lives = new Map<Machine, number>();
  private readonly seed: number;
  private stopped = false;

  /** `onFailure` gets what the code on a machine throws and does not catch. */
  constructor(settings: Settings, onFailure: (error: unknown, machine: Machine) => void) {
    this.clock = new Clock(settings.maxTime);
    this.trace = new Trace(this.clock);
    this.links = new Links(settings, this.clock, new Random(settings.seed, 'network'), this.trace);
    this.seed = settings.seed;
    this.onFailure = onFailure;
  }

  processOf(machine: Machine): Process | undefined {
    return this.processes.get(machine);
  }

  kernelOf(machine: Machine): Kernel | undefined {
    return this.processes.get(machine)?.kernel;
  }

  /** Adds the machine 'main', and runs `scenario` on it at once. */
  runScenario(scenario: () => Promise<void>): void {
    const process = this.boot(this.directory.add('main'));
    process.enter(scenario)?.catch((error) => process.uncaught(error));
  }

  /** Adds a machine that can be crashed and restarted, and starts it. */
  addHost(name: string, main: () => unknown): void {
    const machine = this.directory.add(name);
    this.mains.set(machine, main);
    this.start(machine);
  }

  isHost(machine: Machine): boolean {
    return this.mains.has(machine);
  }

  crash(machine: Machine): void {
    if (this.processes.has(machine)) this.trace.record('crash', machine.name);
    this.kill(machine);
  }

  restart(machine: Machine): void {
    this.crash(machine);
    this.start(machine);
  }

  /** Kills every process. None can start afterwards. */
  stop(): void {
    this.stopped = true;
    for (const machine of this.directory.machines) this.kill(machine);
    this.clock.realWork.stop();
  }

  private start(machine: Machine): void {
    if (this.stopped) return;
    const process = this.boot(machine);
    this.trace.record('start', machine.name);
    // `main` runs after this call has returned but before the next step, so a server listens before a packet can arrive.
    Promise.resolve()
      .then(() => process.enter(this.mains.get(machine) as () => unknown))
      .catch((error) => process.uncaught(error));
  }

  private boot(machine: Machine): Process {
    const life = (this.lives.get(machine) ?? 0) + 1;
    this.lives.set(machine, life);
    const dice = new Random(this.seed, 'program', `${machine.name} ${life}`);
    const process = new Process(machine, this.clock, this, dice, (error) => this.onFailure(error, machine));
    this.processes.set(machine, process);
    return process;
  }

  private kill(machine: Machine): void {
    const process = this.processes.get(machine);
    this.processes.delete(machine);
    process?.kill();
  }
}
