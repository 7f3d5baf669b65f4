import {
  type Backend,
  type Cancel,
  type Census,
  type Driver,
  defineBackend,
  enterBackend,
  Loop,
  type Reply,
  takeCensus,
} from '@anyevent/core/backend';
import { hostThreads } from '#host/threads';
import type { Disk } from '../disk/disk.js';
import { dnsHooks } from '../kernel/dns.js';
import { Kernel, type Network } from '../kernel/kernel.js';
import { tcpHooks } from '../kernel/tcp.js';
import { udpHooks } from '../kernel/udp.js';
import type { Machine } from '../network/machine.js';
import type { Random } from '../random.js';
import type { Clock } from '../time/clock.js';
import type { ScheduledEvent } from '../time/event-queue.js';
import type { WallClock } from '../time/wall-clock.js';
import { installed, type Launch, type ProcessExtension, type ProgramRunner } from './extension.js';
import { Threads } from './threads.js';
import type { FailureObserver } from './unhandled-failures.js';

/** The parts of a machine that outlive its processes. */
export interface Devices {
  readonly wallClock: WallClock;
  readonly disk: Disk;
}

/** Starts a process, and receives its failures. */
export interface Supervisor extends FailureObserver {
  /** The program to run, if the machine was spawned. */
  readonly launch: Launch | undefined;
  /** Receives an error that the process's code threw and did not catch. */
  uncaught(error: unknown): void;
}

/**
 * One process of a machine, from its start to its crash. It owns a backend and drives that backend's loop. After the
 * process is killed its loop never turns again, so its pending async code can do nothing.
 */
export class Process implements Driver {
  readonly deterministic = true;
  readonly kernel: Kernel;
  readonly backend: Backend;
  readonly census: Census;
  readonly devices: Devices;
  readonly launch: Launch | undefined;
  referenced = false;
  private readonly clock: Clock;
  private readonly threads = hostThreads && new Threads(hostThreads, (work, reply) => this.doRealWork(work, reply));
  private readonly rng: Random;
  private readonly extension: ProcessExtension | undefined;
  private readonly supervisor: Supervisor;
  /** The loop's latest request to be woken. It replaces the earlier ones. */
  private wakeup: ScheduledEvent | undefined;
  /** The callback for the end of each active pause. */
  private readonly pauses = new Set<() => void>();
  /** The work that waits for the last pause to end. */
  private readonly held: (() => void)[] = [];
  private requestedTurns = 0;

  constructor(machine: Machine, devices: Devices, clock: Clock, network: Network, rng: Random, supervisor: Supervisor) {
    this.devices = devices;
    this.clock = clock;
    this.rng = rng;
    this.supervisor = supervisor;
    this.launch = supervisor.launch;
    const loop = new Loop(this);
    this.census = takeCensus(loop, { ...supervisor, isProgram: this.launch !== undefined });
    this.kernel = new Kernel(machine, loop);
    this.extension = installed.extension?.begin(this, { loop, rng, run: clock });
    this.backend = defineBackend('sim', loop, {
      ...this.extension?.hooks,
      tcp: tcpHooks(network, this.kernel),
      udp: udpHooks(network, this.kernel),
      dns: dnsHooks(network.directory),
      thread: this.threads,
    });
  }

  get alive(): boolean {
    return this.kernel.up;
  }

  get program(): ProgramRunner | undefined {
    return this.extension?.program;
  }

  get busy(): boolean {
    return this.requestedTurns > 0 || this.pauses.size > 0 || this.clock.realWork.wanted;
  }

  /** Runs `body` in this process, unless the process is dead. */
  enter<T>(body: () => T): T | undefined {
    const { extension } = this;
    return this.alive ? enterBackend(this.backend, extension ? () => extension.enter(body) : body) : undefined;
  }

  /** Runs `task` in this process. A paused process runs it after the pause, and a dead one never does. */
  run(task: () => void): void {
    if (this.pauses.size > 0) this.held.push(task);
    else this.enter(task);
  }

  /** Stops the loop until the time `until`. `onEnd` is called then, or when the process is killed. */
  pause(until: number, onEnd: () => void): void {
    this.pauses.add(onEnd);
    const run = (): void => {
      if (!this.pauses.delete(onEnd)) return;
      onEnd();
      if (this.pauses.size === 0) for (const task of this.held.splice(0)) this.nextTurn(task);
    };
    if (until < Infinity) this.clock.schedule({ at: until, fault: 'ends', isObsolete: () => !this.alive, run });
  }

  /**
   * Runs `work` outside any machine while virtual time stands still, and returns a function that cancels it. `reply`
   * gets the outcome in the next step, on this machine. `work` must keep the real process alive.
   */
  doRealWork<T>(work: (reply: Reply<T>) => Cancel, reply: Reply<T>): () => void {
    return this.clock.realWork.add((done) => {
      const finish = (deliver: () => void): void => {
        this.nextTurn(() => {
          try {
            deliver();
          } catch (error) {
            this.uncaught(error);
          }
        });
        done();
      };
      const reject = (error: unknown): void => finish(() => reply.reject(error));
      try {
        if (this.alive) return work({ resolve: (value) => finish(() => reply.resolve(value)), reject });
        done();
      } catch (error) {
        reject(error);
      }
      return undefined;
    });
  }

  kill(): void {
    // The kernel crashes first. Otherwise the handles that the loop destroys would close their connections cleanly.
    this.kernel.crash();
    if (this.extension) this.extension.enter(() => this.backend.loop.abandon());
    else this.backend.loop.abandon();
    this.census.end();
    this.extension?.end();
    for (const onEnd of this.pauses) onEnd();
    this.pauses.clear();
    this.threads?.stop();
  }

  now(): number {
    return this.clock.now;
  }

  time(): number {
    return this.devices.wallClock.time();
  }

  random(): number {
    return this.rng.next();
  }

  nextTurn(turn: () => void): void {
    this.requestedTurns++;
    this.clock.soon(() => {
      this.requestedTurns--;
      this.run(turn);
    });
  }

  wakeAt(at: number, turn: () => void): void {
    const isCurrent = (): boolean => this.alive && this.wakeup === wakeup;
    const wakeup: ScheduledEvent = {
      at,
      // A loop does not withdraw its request when a timer stops. If it is woken early, it asks again for its next timer.
      isObsolete: () => !isCurrent() || this.backend.loop.exactDeadline > at,
      run: () => isCurrent() && this.run(turn),
    };
    this.wakeup = wakeup;
    if (at > this.clock.now) this.clock.schedule(wakeup);
    else this.clock.soon(wakeup.run);
  }

  /** Only a spawned program ends when nothing keeps it alive. Other machines last as long as the run. */
  keepAlive(referenced: boolean): void {
    this.referenced = referenced;
  }

  uncaught(error: unknown): void {
    const { program } = this;
    if (program) this.enter(() => program.uncaught(error));
    else this.fail(error);
  }

  fail(error: unknown): void {
    if (this.alive) this.supervisor.uncaught(error);
  }
}
