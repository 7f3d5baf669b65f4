import realProcess from 'node:process';
import { inspect } from 'node:util';
import type { SignalHooks } from '@anyevent/core/backend';
import { type ExitCause, type Launch, type ProgramRunner, UNSETTLED_AWAIT } from '../../machine/extension.js';
import type { NodeProcess } from '../base/node-process.js';
import { Loader } from '../modules/loader.js';
import { createGlobalObject } from './global-object.js';
import { overlay } from './overlay.js';
import { CAPTURE, createProcessObject, type ProcessObject } from './process-object.js';
import { canBeCaught, signalNumber, terminatesByDefault } from './signals.js';
import { createConsole } from './stdio.js';

/** Node's exit code for an `uncaughtException` listener that throws. */
const HANDLER_FAILED = 7;

/** Node's own modules read these from the real `process`, as `util.parseArgs` reads `argv`. */
const READ_BY_NODE = ['argv', 'execArgv', 'env', 'stdout', 'stderr'];

/** Thrown by `process.exit`, which must not return. The process is dead by then, so a `catch` can do no harm. */
const EXITED = Object.freeze(new Error('the process has exited'));

/** One start of a spawned program, from its entry file to its exit. It follows Node's rules for each way of ending. */
export class NodeProgram implements ProgramRunner {
  readonly process: ProcessObject;
  readonly console: Console;
  awaitsMain = false;
  private readonly proc: NodeProcess;
  private readonly launch: Launch;
  private readonly loader: Loader;
  /** Whether 'beforeExit' has been emitted, and no new work has come since. */
  private drained = false;
  private cause: ExitCause | undefined;

  constructor(proc: NodeProcess, launch: Launch) {
    this.proc = proc;
    this.launch = launch;
    const process = createProcessObject(proc, launch, {
      exit: () => unwind(this.exit()),
      terminate: (code, signal) => unwind(launch.exit({ code, signal })),
      signalSelf: (signal) => this.signalSelf(signal),
      builtin: (id) => this.loader.builtin(id),
    });
    this.process = process;
    this.console = createConsole(process.stdout, process.stderr);
    const builtins = { process, console: this.console };
    const globals = { process, globalThis: createGlobalObject(proc, builtins) };
    this.loader = new Loader(proc, { name: 'sim.spawn', builtins, globalsFor: () => globals });
    for (const key of READ_BY_NODE) overlay(proc, realProcess, key, process);
    proc.onExit(() => process.removeAllListeners());
  }

  /** Core's `signal` capability. */
  readonly signalHooks: SignalHooks = {
    watch: (name, deliver) => {
      if (!canBeCaught(name) || !signalNumber(name)) throw new TypeError(`${name} is not a signal that can be caught`);
      const listener = (): void => deliver();
      this.process.on(name, listener);
      return () => void this.process.off(name, listener);
    },
  };

  start(): void {
    // The entry file runs before the loop's first poll, as in Node.
    this.proc.later('timers', () => {
      const finished = this.loadMain()?.();
      this.awaitsMain = finished !== undefined;
      finished
        ?.catch((error) => this.uncaught(error, 'unhandledRejection'))
        .finally(() => {
          this.awaitsMain = false;
        });
    });
  }

  signal(name: string): void {
    this.proc.later('poll', () => {
      const handled = this.process.emit(name, name, signalNumber(name));
      if (!handled && terminatesByDefault(name)) this.launch.exit({ code: null, signal: name });
    });
  }

  uncaught(error: unknown, origin = 'uncaughtException'): void {
    const { process, proc } = this;
    if (!proc.alive) return;
    try {
      process.emit('uncaughtExceptionMonitor', error, origin);
      const capture = process[CAPTURE];
      capture?.(error);
      if (capture || process.emit('uncaughtException', error, origin)) return;
    } catch (thrown) {
      this.print(thrown);
      this.launch.exit({ code: HANDLER_FAILED, signal: null }, { error: thrown, whileLoading: false });
      return;
    }
    this.cause = { error, whileLoading: false };
    process.exitCode = process._exiting ? (process.exitCode ?? 1) : 1;
    try {
      this.exit();
    } catch {
      // Node ignores what an 'exit' listener throws now, because it is already reporting an error.
      this.exit();
    }
  }

  unhandledRejection(reason: unknown, promise: unknown): void {
    this.proc.guard(() => {
      if (!this.proc.alive || this.process.emit('unhandledRejection', reason, promise)) return;
      this.uncaught(Object.hasOwn(Object(reason), 'stack') ? reason : rejectionError(reason), 'unhandledRejection');
    });
  }

  exitIfIdle(): boolean {
    const { proc, process } = this;
    const { referenced } = proc;
    if (referenced) this.drained = false;
    if (referenced || proc.host.busy) return false;
    const step = this.drained ? () => this.exitDrained() : () => process.emit('beforeExit', process.exitCode ?? 0);
    this.drained = true;
    proc.inside(() => proc.guard(step));
    return true;
  }

  private loadMain(): (() => Promise<unknown> | undefined) | undefined {
    try {
      return this.loader.prepareMain(this.launch.file, (mainModule) => Object.assign(this.process, { mainModule }));
    } catch (cause) {
      const error = explainLoadError(cause, this.launch.file);
      this.launch.exit({ code: 1, signal: null }, { error, whileLoading: true });
      return undefined;
    }
  }

  private exitDrained(): void {
    if (this.awaitsMain) this.process.exitCode ??= UNSETTLED_AWAIT;
    this.exit();
  }

  /** Emits 'exit' at most once, and then ends the process with the code that the listeners have left. */
  private exit(): void {
    const { process } = this;
    if (!process._exiting) {
      process._exiting = true;
      process.emit('exit', process.exitCode ?? 0);
    }
    if (this.cause) this.print(this.cause.error);
    this.launch.exit({ code: Number(process.exitCode ?? 0) & 0xff, signal: null }, this.cause);
  }

  /** A signal that ends the process does so before `process.kill` returns. */
  private signalSelf(signal: string): void {
    this.launch.kill(signal);
    const isFatal = this.process.listenerCount(signal) === 0 && terminatesByDefault(signal);
    if (isFatal) unwind(this.launch.exit({ code: null, signal }));
  }

  private print(error: unknown): void {
    const text = typeof error === 'object' ? inspect(error) : String(error);
    this.launch.write(Buffer.from(`${text}\n`));
  }
}

function unwind(_ended: unknown): never {
  throw EXITED;
}

function rejectionError(reason: unknown): Error {
  const text = typeof reason === 'string' ? reason : inspect(reason);
  const error = new Error(`A promise rejected with the reason "${text}", and nothing handled that`);
  return Object.assign(error, { name: 'UnhandledPromiseRejection', code: 'ERR_UNHANDLED_REJECTION' });
}

function explainLoadError(cause: unknown, file: string): Error {
  const { name, code, message } = cause as NodeJS.ErrnoException;
  const isMissing = /MODULE_NOT_FOUND/.test(code ?? '');
  const advice = isMissing
    ? 'Check the path, install the package, or build the program first. A relative entry file is resolved from the working directory of the test.'
    : 'Correct that file, or build the program and spawn its output.';
  const error = new Error(`${file} cannot be loaded: ${message.replace(/\nRequire stack:.*/s, '')}\n${advice}`, {
    cause,
  });
  return Object.assign(error, { name }, code && { code });
}
