import { coroutine, type Exit, type Future } from '@anyevent/core';
import { type Backend, enterBackend } from '@anyevent/core/backend';
import { type ExitCause, type Launch, UNSETTLED_AWAIT } from '../machine/extension.js';
import type { Process } from '../machine/process.js';
import { isAssertion } from '../machine/unhandled-failures.js';
import type { Machine } from '../network/machine.js';
import type { Workload, World } from '../world.js';
import { Output } from './output.js';
import { applyChanges, nodeExtension, type ProgramSettings, type RedeployChanges } from './spawn-options.js';

/** A program that `sim.spawn` has started. */
export interface SimProgram {
  /** The standard output and error of all its starts, in order. The last 16 MiB are kept. */
  readonly output: string;
  /** One for each start that has ended. A crash is `{ code: null, signal: 'SIGKILL' }`. */
  readonly exits: readonly Exit[];
  /** The exit of the process that runs now, or of the last one if none does. */
  exited(): Future<Exit>;
  /** Sends a signal to the process, if one is running. The default is SIGTERM. */
  kill(signal?: string): void;
  /** Sends SIGTERM, and SIGKILL after `grace`, and then starts the program with these changes. Ready at that start. */
  redeploy(changes?: RedeployChanges): Future<void>;
}

const FIRST_PID = 1000;
const DEFAULT_GRACE = 10_000;

/** The workload of `sim.spawn`. It supervises a program: it records its output and exits, and restarts it. */
export class Program implements Workload {
  finished = false;
  readonly controls: SimProgram;
  private readonly world: World;
  private readonly machine: Machine;
  private readonly output: Output;
  private readonly exits: Exit[] = [];
  private settings: ProgramSettings;
  private process: Process | undefined;
  private starts = 0;
  /** Whether a redeploy is stopping the process. Whatever the restart policy, the program then starts again. */
  private redeploying = false;
  /** The number of `exited` calls that are waiting. */
  private awaitedBy = 0;

  /** The Futures of `controls` belong to `mainBackend`, which no fault stops. */
  constructor(world: World, machine: Machine, settings: ProgramSettings, mainBackend: Backend) {
    this.world = world;
    this.machine = machine;
    this.settings = settings;
    const output = new Output((line) => world.trace.recordLog(machine.name, line));
    this.output = output;
    this.controls = {
      get output(): string {
        return output.text;
      },
      exits: this.exits,
      exited: () => enterBackend(mainBackend, () => this.exited()),
      kill: (signal = 'SIGTERM') => {
        nodeExtension().checkSignal('signal', signal);
        this.kill(signal);
      },
      redeploy: (changes = {}) => enterBackend(mainBackend, () => this.redeploy(changes)),
    };
  }

  get pending(): 'top-level await' | undefined {
    return this.process?.program?.awaitsMain ? 'top-level await' : undefined;
  }

  launch(): Launch {
    const start = ++this.starts;
    const isRunning = (): boolean => this.starts === start && this.process?.alive === true;
    return {
      ...this.settings,
      // No two processes of a run are likely to have the same pid.
      pid: FIRST_PID * this.world.directory.machines.indexOf(this.machine) + start,
      startedAt: this.world.clock.now,
      write: (bytes) => isRunning() && this.output.write(bytes),
      kill: (signal) => isRunning() && this.kill(signal),
      exit: (exit, cause) => isRunning() && this.exit(exit, cause),
    };
  }

  start(process: Process): void {
    this.process = process;
    this.finished = false;
    this.redeploying = false;
    process.program?.start();
  }

  crashed(): void {
    this.output.flush();
    this.process = undefined;
    this.exits.push({ code: null, signal: 'SIGKILL' });
  }

  stop(): () => void {
    const { process } = this;
    this.redeploying = true;
    this.kill('SIGTERM');
    return () => process === this.process && this.kill('SIGKILL');
  }

  private kill(signal: string): void {
    if (!this.process?.alive) return;
    this.record('signal', signal);
    if (signal === 'SIGKILL') this.exit({ code: null, signal });
    else this.process.program?.signal(signal);
  }

  private exited(): Future<Exit> {
    const program = this;
    const index = this.starts - 1;
    const description = `exited() waits for ${this.machine.name} to exit`;
    return coroutine(function* exited() {
      program.awaitedBy++;
      try {
        yield* program.world.waits.until(description, () => program.exits.length > index);
      } finally {
        program.awaitedBy--;
      }
      return program.exits[index] as Exit;
    });
  }

  private redeploy(changes: RedeployChanges): Future<void> {
    this.settings = applyChanges(this.settings, changes);
    const { world, machine, process, starts } = this;
    this.finished = false;
    if (process) this.whileCurrent(changes.grace ?? DEFAULT_GRACE, this.stop());
    else world.startIfDue(machine);
    const hasStarted = (): boolean => this.starts > starts;
    return coroutine(function* redeploy() {
      yield* world.waits.until(`redeploy() waits for ${machine.name} to start`, hasStarted);
    });
  }

  private exit(exit: Exit, cause?: ExitCause): void {
    const { world, machine, redeploying, pending } = this;
    const { restart, restartDelay } = this.settings;
    this.output.flush();
    this.record('exit', String(exit.signal ?? exit.code));
    this.process = undefined;
    this.exits.push(exit);
    world.exit(machine, exit);

    const isUnexpected = Boolean(exit.code) && restart === 'no' && this.awaitedBy === 0;
    if (isUnexpected || cause?.whileLoading || isAssertion(cause?.error)) {
      const reason = pending && exit.code === UNSETTLED_AWAIT ? `, because its ${pending} was still pending` : '';
      const error = cause ? cause.error : new Error(`${machine.name} exited with code ${exit.code}${reason}`);
      const wasUncaught = cause !== undefined && !cause.whileLoading;
      world.onFailure({ ...world.failureAt(error, machine), ...(wasUncaught && { detectedAs: 'uncaught' }) });
      return;
    }
    this.finished = !redeploying && (restart === 'no' || (restart === 'on-failure' && exit.code === 0));
    if (!this.finished) this.whileCurrent(redeploying ? 0 : restartDelay, () => world.startIfDue(machine));
  }

  /** Calls `action` after `delay`, unless the program has started again by then. */
  private whileCurrent(delay: number, action: () => void): void {
    const { world, starts } = this;
    const isObsolete = (): boolean => this.starts !== starts;
    world.clock.schedule({ at: world.clock.after(delay), isObsolete, run: () => isObsolete() || action() });
  }

  private record(kind: 'signal' | 'exit', text: string): void {
    this.world.trace.record(kind, this.machine.name).text = text;
  }
}
