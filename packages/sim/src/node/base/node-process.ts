import { AsyncLocalStorage, AsyncResource } from 'node:async_hooks';
import { realTimers } from '@anyevent/backend-node/internal';
import { postpone, timer, type Watcher } from '@anyevent/core';
import { AnyEventError, currentBackend, type Hooks } from '@anyevent/core/backend';
import type { ProcessExtension, ProcessHost, ProgramRunner } from '../../machine/extension.js';
import { NativePromise } from './native-promise.js';
import { type Phase, Phases } from './phases.js';

/** Marks code that a machine has called, but that runs on the real Node. It may not use the real network. */
export interface Restriction {
  /** Names that code in an error message. */
  readonly subject: string;
  /** The reference is weak because a real timer can keep the restriction long after the run. */
  readonly caller: WeakRef<NodeProcess>;
  /** Whether the restriction still applies after the calling machine has stopped. */
  readonly permanent: boolean;
}

const current = new AsyncLocalStorage<NodeProcess | Restriction | undefined>();

/** Returns the process whose code is running. Code that a dead process left behind still belongs to that process. */
export function currentProcess(): NodeProcess | undefined {
  const store = current.getStore();
  return store instanceof NodeProcess ? store : undefined;
}

/** Returns the restriction that applies to the running code, if there is one. */
export function currentRestriction(): Restriction | undefined {
  const store = current.getStore();
  if (!store || store instanceof NodeProcess) return undefined;
  return store.permanent || store.caller.deref()?.alive ? store : undefined;
}

/** Runs `body`, and whatever it starts, on the real Node but without the real network. */
export function restricted<T>(proc: NodeProcess, rule: Omit<Restriction, 'caller'>, body: () => T): T {
  return current.run({ ...rule, caller: new WeakRef(proc) }, body);
}

/** Runs `body`, and whatever it starts, on the real Node. */
export function outside<T>(body: () => T): T {
  return current.run(undefined, body);
}

/** Returns a getter for a value of which each process has its own. */
export function perProcess<T>(make: (proc: NodeProcess) => T): (proc: NodeProcess) => T {
  const values = new WeakMap<NodeProcess, T>();
  return (proc) => {
    if (!values.has(proc)) values.set(proc, make(proc));
    return values.get(proc) as T;
  };
}

/** The Node process of a machine, from its start to its crash. */
export class NodeProcess implements ProcessExtension {
  readonly host: ProcessHost;
  readonly hooks: Hooks;
  readonly run: object;
  program: ProgramRunner | undefined;
  private readonly phases = new Phases();
  private readonly exitHandlers = new Set<() => void>();
  /** For each of Node's open handles and timers, a function that says whether it keeps a program alive now. */
  private readonly references = new Set<() => boolean>();
  private turnRequested = false;
  private jobsHaveRun = true;
  private lastTurnAt = 0;
  private busyUntil = 0;

  constructor(host: ProcessHost, run: object, hooks: Hooks) {
    this.host = host;
    this.run = run;
    this.hooks = hooks;
  }

  get alive(): boolean {
    return this.host.alive;
  }

  get machine(): { readonly name: string; readonly ip: string } {
    return this.host.kernel.machine;
  }

  /** The protocols of the simulated kernel. */
  get kernel(): { [Name in 'tcp' | 'udp' | 'dns']: NonNullable<Hooks[Name]> } {
    return this.host.backend.hooks as NodeProcess['kernel'];
  }

  /** How far the machine's clocks are ahead of virtual time, which stands still while code runs. */
  get clockLead(): number {
    return Math.max(this.busyUntil - this.host.now(), 0);
  }

  /** Whether anything keeps the process alive, by the rules of Node's loop. Only a spawned program keeps track. */
  get referenced(): boolean {
    if (this.host.referenced || !this.phases.idle) return true;
    for (const isActive of this.references) if (isActive()) return true;
    return false;
  }

  /** Keeps a program alive whenever `isActive` is true, until the returned function is called. */
  addReference(isActive: () => boolean): () => void {
    if (this.program) this.references.add(isActive);
    return () => this.references.delete(isActive);
  }

  /** Marks a watcher that serves one of Node's handles. That handle, and not the watcher, keeps a program alive. */
  internal<W extends Watcher | undefined>(watcher: W): W {
    if (this.program) watcher?.unref();
    return watcher;
  }

  /** Charges the running code some time. The machine's next callback waits until virtual time has caught up. */
  chargeTime(time: number): void {
    this.busyUntil = Math.max(this.busyUntil, this.host.now()) + time;
  }

  enter<T>(body: () => T): T {
    // Core's watchers share the loop, so they too wake it for an unreferenced immediate.
    if (this.phases.unreferenced > 0 && this.host.now() > this.lastTurnAt) this.requestTurn();
    return current.run(this, body);
  }

  end(): void {
    this.enter(() => {
      for (const handler of this.exitHandlers) handler();
    });
    this.exitHandlers.clear();
    this.references.clear();
  }

  /**
   * Calls `cleanup` when the process ends, and returns a function that unregisters it. `cleanup` must run none of the
   * program's code, because a crash would not.
   */
  onExit(cleanup: () => void): () => void {
    if (this.alive) this.exitHandlers.add(cleanup);
    // The caller may still be constructing the resource that `cleanup` releases.
    else process.nextTick(cleanup);
    return () => this.exitHandlers.delete(cleanup);
  }

  /**
   * Works like `onExit`, but calls `cleanup` on an empty stack, because a process can end inside a callback from C++.
   */
  afterExit(cleanup: () => void): () => void {
    return this.onExit(() => outside(() => realTimers.soon(() => this.enter(cleanup))));
  }

  /** Runs `body` in this process, whoever the caller is, unless the process is dead. */
  inside<T>(body: () => T): T | undefined {
    if (!this.alive) return undefined;
    return currentProcess() === this && currentBackend() === this.host.backend ? body() : this.host.enter(body);
  }

  /** Returns a function that schedules `callback` for a later turn, in the async context of this call. */
  callback<Args extends unknown[]>(phase: Phase, callback: (...args: Args) => void): (...args: Args) => void {
    const context = this.inside(() => new AsyncResource('AnyEvent'));
    return (...args) => {
      if (!context || !this.alive) return;
      this.phases.add(phase, () => context.runInAsyncScope(() => this.guard(() => callback(...args))));
      this.requestTurn();
    };
  }

  later(phase: Phase, callback: () => void): void {
    this.callback(phase, callback)();
  }

  /** Counts an immediate that became unreferenced. -1 means that it was referenced again or has ended. */
  countUnreferenced(change: 1 | -1): void {
    this.phases.unreferenced += change;
    if (!this.phases.idle) this.requestTurn();
  }

  /** Runs `body`, and reports what it throws as an uncaught error. */
  guard(body: () => void): void {
    try {
      body();
    } catch (error) {
      this.host.uncaught(error);
    }
  }

  /** Fails the run if `owner` belongs to another run. The caller would otherwise hang with no explanation. */
  checkSameRun(owner: NodeProcess): void {
    if (owner.run === this.run) return;
    const advice = 'make it inside the scenario, or load the module that keeps it with machineRequire';
    const message = `${this.machine.name} uses a socket that ${owner.machine.name} opened in another run: ${advice}`;
    this.host.fail(new AnyEventError('EBADF', message));
  }

  /** Turns go through the machine's loop, so whatever stops that loop also stops Node's callbacks. */
  private requestTurn(): void {
    if (this.turnRequested) return;
    this.turnRequested = true;
    this.inside(() => postpone(this.turn));
  }

  /**
   * Node runs ticks and promise jobs after each callback. Here they run between steps, and a step may have two turns.
   */
  private readonly turn = (): void => {
    if (this.clockLead > 0) {
      // The loop has not slept meanwhile, so it continues in the same phase.
      this.lastTurnAt = this.busyUntil;
      timer(this.clockLead, this.turn);
      return;
    }
    if (this.jobsHaveRun) {
      if (this.host.now() > this.lastTurnAt) this.phases.wake();
      this.lastTurnAt = this.host.now();
      this.phases.take()?.();
      this.jobsHaveRun = false;
      void NativePromise.resolve().then(() => {
        this.jobsHaveRun = true;
      });
    }
    this.turnRequested = false;
    if (!this.phases.idle) this.requestTurn();
  };
}
