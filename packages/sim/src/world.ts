import type { Exit } from '@anyevent/core';
import type { Backend } from '@anyevent/core/backend';
import { Disk } from './disk/disk.js';
import type { Kernel, Network } from './kernel/kernel.js';
import type { Launch } from './machine/extension.js';
import { type Devices, Process } from './machine/process.js';
import { type ProcessState, type RunFailure, UnhandledFailures } from './machine/unhandled-failures.js';
import { Directory } from './network/directory.js';
import { Links } from './network/links.js';
import type { Machine } from './network/machine.js';
import type { Settings } from './options.js';
import { Random } from './random.js';
import { Clock } from './time/clock.js';
import { Waits } from './time/waits.js';
import { WallClock } from './time/wall-clock.js';
import { Trace } from './trace/trace.js';

/** What a machine runs at each start: a function, or a spawned program. */
export interface Workload {
  /** Whether it has ended for good. The end of a fault then does not start it again. */
  readonly finished?: boolean;
  /** The startup code that has not finished, while the machine is up. */
  readonly pending: 'main function' | 'top-level await' | undefined;
  /** Returns the program for the next start. */
  launch?(): Launch;
  start(process: Process): void;
  crashed?(): void;
  /** Asks the running process to stop, and returns the function that forces it to. Without this, a stop is a crash. */
  stop?(): () => void;
}

/** The state of a machine that can be crashed and restarted, which is any machine except 'main'. */
interface HostState {
  readonly workload: Workload;
  /** The number of active faults that keep the machine down. */
  faults: number;
  /** Whether the scenario has crashed the machine, in which case only the scenario starts it again. */
  keptDown: boolean;
  endOutage?: (() => void) | undefined;
}

/** The machines, clock and network of one run. The world starts and kills the machines' processes. */
export class World implements Network {
  readonly clock: Clock;
  readonly trace: Trace;
  readonly directory = new Directory();
  readonly links: Links;
  readonly unhandledFailures: UnhandledFailures;
  readonly waits = new Waits();
  readonly onFailure: (failure: RunFailure) => void;
  private readonly hosts = new Map<Machine, HostState>();
  /** The processes of the machines that are up. */
  private readonly processes = new Map<Machine, Process>();
  private readonly exitedWithCode = new WeakSet<Process>();
  private readonly devices = new Map<Machine, Devices>();
  private readonly owners = new WeakMap<Backend, Machine>();
  /** How often each machine has started. */
  private readonly startCounts = new Map<Machine, number>();
  private readonly seed: number;
  private hasPrograms = false;
  private stopped = false;

  /** `onFailure` receives a machine's uncaught errors, and in a strict run also the errors that it logs. */
  constructor(settings: Settings, onFailure: (failure: RunFailure) => void) {
    this.clock = new Clock(settings.maxTime);
    this.trace = new Trace(this.clock);
    this.links = new Links(settings, this.clock, new Random(settings.seed, 'network'), this.trace);
    this.unhandledFailures = new UnhandledFailures(settings, onFailure);
    this.seed = settings.seed;
    this.onFailure = onFailure;
  }

  processOf(machine: Machine): Process | undefined {
    return this.processes.get(machine);
  }

  /** Returns the machine of a backend, even if the backend's process has ended. */
  machineOf(backend: Backend): Machine | undefined {
    return this.owners.get(backend);
  }

  kernelOf(machine: Machine): Kernel | undefined {
    return this.processes.get(machine)?.kernel;
  }

  devicesOf(machine: Machine): Devices {
    const known = this.devices.get(machine);
    if (known) return known;
    const { name } = machine;
    const wallClock = new WallClock(name, this.clock, this.trace);
    const devices = { wallClock, disk: new Disk(name, wallClock, this.trace, new Random(this.seed, 'disk', name)) };
    this.devices.set(machine, devices);
    return devices;
  }

  /** Adds the machine 'main', and runs `scenario` on it immediately. */
  runScenario(scenario: () => Promise<void>): void {
    const machine = this.directory.add('main');
    const process = this.boot(machine);
    process.enter(scenario)?.catch((error) => process.alive && this.onFailure(this.failureAt(error, machine)));
  }

  /** Adds a machine that can be crashed and restarted, and starts it. */
  addHost<T extends Workload>(name: string, createWorkload: (machine: Machine) => T): T {
    const machine = this.directory.add(name);
    const workload = createWorkload(machine);
    this.hosts.set(machine, { workload, faults: 0, keptDown: false });
    this.start(machine);
    return workload;
  }

  isHost(machine: Machine): boolean {
    return this.hosts.has(machine);
  }

  crash(machine: Machine): void {
    this.hostOf(machine).keptDown = true;
    this.takeDown(machine);
  }

  /**
   * Takes a machine down for a fault, and returns the function that ends the fault. The last fault to end restarts it.
   * In a redeploy, a program has until the end of the fault to exit.
   */
  holdDown(machine: Machine, how: 'crash' | 'redeploy' = 'crash'): () => void {
    const host = this.hostOf(machine);
    host.faults++;
    const isGraceful = how === 'redeploy' && host.workload.stop !== undefined;
    const endOutage = isGraceful ? this.trace.beginOutage({ kind: how, machines: [machine.name] }) : undefined;
    const forceStop = isGraceful ? host.workload.stop?.() : undefined;
    if (!forceStop) this.takeDown(machine);
    return () => {
      endOutage?.();
      forceStop?.();
      host.faults--;
      this.startIfDue(machine);
    };
  }

  /** Starts a machine that is down, unless it has finished, or a fault or the scenario keeps it down. */
  startIfDue(machine: Machine): void {
    const { faults, keptDown, workload } = this.hostOf(machine);
    if (faults === 0 && !keptDown && !workload.finished && !this.processes.has(machine)) this.start(machine);
  }

  /** Ends the process of a program that has exited. Unlike a crash, this closes its connections normally. */
  exit(machine: Machine, { signal }: Exit): void {
    const process = this.processes.get(machine);
    if (process && signal === null) this.exitedWithCode.add(process);
    this.kernelOf(machine)?.closeSockets();
    this.kill(machine);
  }

  /**
   * Does what must wait until all promise jobs have run: it lets an idle program exit, and ends the waits whose
   * condition holds. It returns true if it did either, in which case promise jobs must run again before the next step.
   */
  settle(): boolean {
    // This runs before every step, and most runs have no program.
    if (this.hasPrograms) for (const { program } of this.processes.values()) if (program?.exitIfIdle()) return true;
    return this.waits.check();
  }

  /** A machine that is down has nothing to pause. */
  pause(machine: Machine, until: number): void {
    const process = this.processes.get(machine);
    if (!process) return;
    this.trace.record('pause', machine.name);
    process.pause(until, this.trace.beginOutage({ kind: 'pause', machines: [machine.name] }));
  }

  /** Ends the connections between two machines: 'cut' with a reset, and 'close' with a normal end of stream. */
  disconnect(a: Machine, b: Machine, how: 'cut' | 'close'): void {
    this.trace.record(how, a.name, b.name);
    const connections = [this.kernelOf(a)?.connectionsTo(b) ?? [], this.kernelOf(b)?.connectionsTo(a) ?? []];
    for (const connection of new Set(connections.flat())) connection[how]();
  }

  /** Returns a failure for `error` at the current time. */
  failureAt(error: unknown, machine?: Machine): RunFailure {
    const pending = [...this.hosts].flatMap(([{ name }, { workload }]) =>
      workload.pending ? [`${workload.pending} of ${name}`] : [],
    );
    return { error, machine: machine?.name, at: this.clock.now, events: this.trace.count, pending };
  }

  restart(machine: Machine): void {
    this.hostOf(machine).keptDown = false;
    this.takeDown(machine);
    this.start(machine);
  }

  /** Kills every process. No process can start afterwards. */
  stop(): void {
    this.stopped = true;
    this.trace.finish();
    for (const machine of this.directory.machines) this.kill(machine);
    this.clock.realWork.stop();
  }

  private hostOf(machine: Machine): HostState {
    return this.hosts.get(machine) as HostState;
  }

  private takeDown(machine: Machine): void {
    if (!this.processes.has(machine)) return;
    this.trace.record('crash', machine.name);
    this.hostOf(machine).endOutage = this.trace.beginOutage({ kind: 'crash', machines: [machine.name] });
    this.kill(machine);
    this.hostOf(machine).workload.crashed?.();
  }

  private start(machine: Machine): void {
    if (this.stopped) return;
    const host = this.hostOf(machine);
    const process = this.boot(machine, host.workload.launch?.());
    host.endOutage?.();
    host.endOutage = undefined;
    this.trace.record('start', machine.name);
    host.workload.start(process);
  }

  private boot(machine: Machine, launch?: Launch): Process {
    const startCount = (this.startCounts.get(machine) ?? 0) + 1;
    this.startCounts.set(machine, startCount);
    const rng = new Random(this.seed, 'program', `${machine.name} ${startCount}`);
    const locate = (error: unknown): RunFailure => this.failureAt(error, machine);
    const state = (): ProcessState => {
      if (process.alive) return 'running';
      return this.exitedWithCode.has(process) ? 'exited' : 'killed';
    };
    const process: Process = new Process(machine, this.devicesOf(machine), this.clock, this, rng, {
      ...this.unhandledFailures.observerFor(state, locate),
      launch,
      uncaught: (error) => this.onFailure({ ...locate(error), detectedAs: 'uncaught' }),
    });
    this.hasPrograms ||= launch !== undefined;
    this.processes.set(machine, process);
    this.owners.set(process.backend, machine);
    return process;
  }

  private kill(machine: Machine): void {
    const process = this.processes.get(machine);
    this.processes.delete(machine);
    process?.kill();
  }
}
