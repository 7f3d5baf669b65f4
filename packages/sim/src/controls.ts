import { coroutine, type Future } from '@anyevent/core';
import {
  AnyEventError,
  checkBoolean,
  checkFunction,
  checkInteger,
  checkName,
  checkNonNegative,
  checkOptions,
  currentBackend,
  enterBackend,
} from '@anyevent/core/backend';
import type { SimDisk } from './disk/volumes.js';
import { checkFinite, checkKind, checkList, checkOffset, DEFAULT_KINDS, type Fault } from './faults/fault.js';
import type { Injector } from './faults/injector.js';
import { installed } from './machine/extension.js';
import type { Machine } from './network/machine.js';
import { checkLatency, checkOptionsOf, type OptionChecks, toRange } from './options.js';
import { toHtml } from './page/page.js';
import { Random } from './random.js';
import { toMermaid } from './report/mermaid.js';
import type { Run } from './run.js';
import { TICK } from './time/clock.js';
import type { TraceEvent } from './trace/trace.js';
import { mainFunction } from './workloads/main-function.js';
import { Program, type SimProgram } from './workloads/program.js';
import { resolveSpawnOptions, type SpawnOptions } from './workloads/spawn-options.js';
import type { World } from './world.js';

/** The options of `sim.host`. */
interface HostOptions {
  /**
   * Folders that are private to the machine, start each run empty, and survive its restarts. They are relative to the
   * working directory, and need @anyevent/sim/node.
   */
  volumes?: readonly string[] | undefined;
}

/** The options of `sim.chaos`. */
interface ChaosOptions {
  /**
   * The machines that faults affect. The list cannot include 'main', but a fault between two machines can involve it.
   */
  machines: readonly string[];
  /** The length of the period in which faults occur, in milliseconds from now. */
  duration: number;
  /** Default: 'crash', 'partition', 'cut', 'pause' and 'slow'. The other kinds are drawn only if they are named here. */
  kinds?: readonly Fault['kind'][] | undefined;
  /** The mean time between faults, in milliseconds. The default is a tenth of `duration`. */
  every?: number | undefined;
}

/** The controls with which a scenario adds machines, injects faults and inspects what happened. */
export interface Sim {
  /** The seed of this run. The same seed and scenario give the same trace. */
  readonly seed: number;
  /** The events of the run so far, in order. */
  readonly trace: readonly TraceEvent[];
  /** The faults that have begun so far, whether `chaos` drew them or the option `faults` listed them. */
  readonly faults: readonly Fault[];
  /** Returns a seeded number from 0 up to 1. Drawing a number does not change what the network does. */
  random(): number;
  /** Runs `main` as the machine `name`, which other machines reach by that name. The scenario itself is 'main'. */
  host(name: string, main: () => unknown, options?: HostOptions): void;
  /** Runs a program on a new machine, as `node file` would. It needs `@anyevent/sim/node`. */
  spawn(name: string, file: string | URL, options?: SpawnOptions): SimProgram;
  /** Is ready once the machine has a TCP listener on the port. It sends nothing. */
  listening(name: string, port: number): Future<void>;
  /** Holds all traffic between two machines until `heal` is called. `oneWay` holds only what `a` sends to `b`. */
  partition(
    a: string,
    b: string,
    options?: {
      /** Holds only what `a` sends to `b`. The default is false. */
      oneWay?: boolean | undefined;
    },
  ): void;
  /** Ends a partition that `partition` began, in both directions. */
  heal(a: string, b: string): void;
  /**
   * Resets the connections between the two machines. With `reset: false`, both ends see a normal end of stream instead,
   * as when a proxy closes. Data under way is lost either way, and new connections work.
   */
  cut(
    a: string,
    b: string,
    options?: {
      /** If false, both ends see a normal end of stream. The default is true. */
      reset?: boolean | undefined;
    },
  ): void;
  /**
   * Stops a machine's code for `ms`, as a long garbage collection does. Its clock runs, and its sockets still buffer
   * data.
   */
  pause(name: string, ms: number): void;
  /** Sets the latency of future traffic between two machines, in place of the option `latency`. */
  setLatency(a: string, b: string, latency: number | [min: number, max: number]): void;
  /** Stops the machine's watchers and resets its connections. */
  crash(name: string): void;
  /** Starts a machine again. A machine that is still up is crashed first. */
  restart(name: string): void;
  /** Crashes the machine, and loses what was not synced to its volumes. */
  powerLoss(name: string): void;
  /** While `full` is true, whatever would grow the machine's volumes fails with ENOSPC. */
  setDiskFull(name: string, full: boolean): void;
  /** Returns the machine's volumes, for preparing and checking files. It works while the machine is down too. */
  disk(name: string): SimDisk;
  /** Sets how far the machine's wall clock is ahead, or behind if negative. Timers and monotonic clocks are unaffected. */
  skew(name: string, ms: number): void;
  /**
   * Injects seeded faults. The Future is ready after exactly `duration`, when every fault has ended. Calls may overlap.
   */
  chaos(options: ChaosOptions): Future<void>;
  /** Adds a line of text to the trace. */
  note(text: string): void;
  /** Returns the trace as a Mermaid sequence diagram. */
  toMermaid(): string;
  /** Returns a self-contained HTML page that shows the run on a timeline, including its failure if it has failed. */
  toHtml(): string;
}

function checkGap(name: string, value: unknown): void {
  checkFinite(name, value);
  if (value < TICK) throw new RangeError(`${name} must be at least 1/${1 / TICK} ms, the clock's tick, not ${value}`);
}

function checkVolumes(name: string, value: unknown): void {
  checkList(name, value, checkName);
  if (value.length > 0 && !installed.extension) {
    throw new AnyEventError('ENOTSUP', `${name} needs Node's file system: import '@anyevent/sim/node' first`);
  }
}

/** Creates the `Sim` of a run, which checks arguments and resolves machine names. The caller must be on 'main'. */
export function controlsOf(world: World, injector: Injector, warnings: Set<string>, record: () => Run): Sim {
  const { directory, links, trace, clock } = world;
  const { seed } = record().settings;
  const mainBackend = currentBackend();
  const random = new Random(seed, 'scenario');
  const names = (): string[] => directory.machines.map((machine) => machine.name);

  function checkAndWarn(call: string, options: unknown, checks: OptionChecks): void {
    for (const warning of checkOptionsOf(call, options, checks)) warnings.add(warning);
  }

  function machineNamed(argument: string, name: string): Machine {
    checkName(argument, name);
    const machine = directory.named(name);
    if (machine) return machine;
    throw new RangeError(`${argument} must be one of the machines ${names().join(', ')}, not ${JSON.stringify(name)}`);
  }

  function hostNamed(name: string, argument = 'name'): Machine {
    const machine = machineNamed(argument, name);
    if (!world.isHost(machine)) throw new RangeError(`${argument} cannot be "main", on which the scenario runs`);
    return machine;
  }

  function pairNamed(a: string, b: string): [Machine, Machine] {
    const pair: [Machine, Machine] = [machineNamed('a', a), machineNamed('b', b)];
    if (pair[0] === pair[1]) throw new RangeError(`a and b must be two machines, not ${JSON.stringify(a)} twice`);
    return pair;
  }

  function checkNewName(name: string): void {
    checkName('name', name);
    if (directory.named(name) || /^(localhost|\d+(\.\d+){3})$/i.test(name)) {
      throw new RangeError(`name must be new, and neither localhost nor an address, not ${JSON.stringify(name)}`);
    }
  }

  function host(name: string, main: () => unknown, options?: HostOptions): void {
    checkNewName(name);
    checkFunction('main', main);
    checkAndWarn('sim.host', options, { volumes: checkVolumes });
    const volumes = options?.volumes ?? [];
    world.addHost(name, (machine) => {
      if (volumes.length > 0) installed.extension?.mount(world.devicesOf(machine).disk, { volumes });
      return mainFunction(main);
    });
  }

  function spawn(name: string, file: string | URL, options?: SpawnOptions): SimProgram {
    checkNewName(name);
    const settings = resolveSpawnOptions(file, options);
    const { volumes, cwd } = settings;
    return world.addHost(name, (machine) => {
      installed.extension?.mount(world.devicesOf(machine).disk, { volumes, cwd, confined: true });
      return new Program(world, machine, settings, mainBackend);
    }).controls;
  }

  function listening(name: string, port: number): Future<void> {
    const machine = machineNamed('name', name);
    checkInteger('port', port, 1, 65_535);
    const isListening = (): boolean => world.kernelOf(machine)?.tcpPorts.isBound(port) ?? false;
    return enterBackend(mainBackend, () =>
      coroutine(function* listening() {
        yield* world.waits.until(`sim.listening waits for ${machine.name} to listen on port ${port}`, isListening);
      }),
    );
  }

  function chaos(options: ChaosOptions): Future<void> {
    checkAndWarn('sim.chaos', options ?? null, {
      machines: () => {},
      duration: () => {},
      kinds: (name, value) => checkList(name, value, checkKind),
      every: checkGap,
    });
    const { duration, kinds = DEFAULT_KINDS, every = Math.max(duration / 10, TICK) } = options;
    checkList('machines', options.machines, checkName);
    checkFinite('duration', duration);
    const machines = [...new Set(options.machines.map((name, index) => hostNamed(name, `machines[${index}]`).name))];
    if (machines.length === 0) throw new RangeError('machines must name at least one machine');
    if (kinds.length === 0) throw new RangeError('kinds must name at least one kind');
    const period = { start: clock.now, duration, every, kinds: [...kinds], machines, allMachines: names() };
    // The wait belongs to 'main', which no fault stops.
    return enterBackend(mainBackend, () => injector.chaos(period));
  }

  function note(text: string): void {
    if (typeof text !== 'string') throw new TypeError(`text must be a string, not ${typeof text}`);
    trace.record('note', world.machineOf(currentBackend())?.name ?? 'main').text = text;
  }

  return {
    seed,
    trace: trace.events,
    faults: injector.begun,
    random: () => random.next(),
    host,
    spawn,
    listening,
    partition(a, b, options) {
      checkOptions('options', options, { oneWay: checkBoolean });
      links.partition(...pairNamed(a, b), options?.oneWay ?? false);
    },
    heal: (a, b) => links.heal(...pairNamed(a, b)),
    cut(a, b, options) {
      checkOptions('options', options, { reset: checkBoolean });
      world.disconnect(...pairNamed(a, b), options?.reset === false ? 'close' : 'cut');
    },
    pause(name, ms) {
      checkNonNegative('ms', ms);
      world.pause(hostNamed(name), clock.now + ms);
    },
    setLatency(a, b, latency) {
      checkLatency('latency', latency);
      links.setLatency(...pairNamed(a, b), toRange(latency));
    },
    crash: (name) => world.crash(hostNamed(name)),
    powerLoss(name) {
      const machine = hostNamed(name);
      world.crash(machine);
      world.devicesOf(machine).disk.losePower();
    },
    setDiskFull(name, full) {
      checkBoolean('full', full);
      world.devicesOf(hostNamed(name)).disk.setFull(full);
    },
    disk(name) {
      const { files } = world.devicesOf(machineNamed('name', name)).disk;
      if (!files) throw new RangeError(`the machine ${name} has no volumes: give it the option \`volumes\``);
      return files;
    },
    skew(name, ms) {
      checkOffset('ms', ms);
      world.devicesOf(machineNamed('name', name)).wallClock.setSkew(ms);
    },
    restart: (name) => world.restart(hostNamed(name)),
    chaos,
    note,
    toMermaid: () => toMermaid(names(), trace.events),
    toHtml: () => toHtml(record()),
  };
}
