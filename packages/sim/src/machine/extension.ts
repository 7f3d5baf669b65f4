import type { Backend, Cancel, Exit, Hooks, InetAddress, Loop, Reply } from '@anyevent/core/backend';
import type { Disk } from '../disk/disk.js';
import type { MountOptions } from '../disk/volumes.js';
import type { Random } from '../random.js';

/** The error that ended a program. */
export interface ExitCause {
  readonly error: unknown;
  /** Whether the entry file, or one of its static imports, could not be loaded. */
  readonly whileLoading: boolean;
}

/** One start of a spawned program: what to run, and where its output and its exit go. All paths are absolute. */
export interface Launch {
  readonly file: string;
  readonly args: readonly string[];
  readonly env: Readonly<Record<string, string>>;
  readonly cwd: string;
  readonly pid: number;
  /** The virtual time of this start. */
  readonly startedAt: number;
  write(bytes: Uint8Array): void;
  /** Sends a signal to the process. */
  kill(signal: string): void;
  /** Ends the process at once. */
  exit(exit: Exit, cause?: ExitCause): void;
}

/** The extension's side of one start of a spawned program. */
export interface ProgramRunner {
  /** Whether the entry module is still waiting in top-level await. */
  readonly awaitsMain: boolean;
  /** Schedules the entry file. */
  start(): void;
  /** Schedules the delivery of a signal other than SIGKILL. */
  signal(name: string): void;
  uncaught(error: unknown): void;
  /** Called between steps. If nothing keeps the process alive, it takes the next step to its exit, and returns true. */
  exitIfIdle(): boolean;
}

/** One process of a machine, as an extension sees it. */
export interface ProcessHost {
  readonly kernel: {
    readonly machine: { readonly name: string; readonly ip: string; owns(host: string): boolean };
    readonly tcpPorts: { checkAvailable(at: InetAddress): void };
  };
  /** The backend does not exist yet while `begin` runs. */
  readonly backend: Backend;
  readonly alive: boolean;
  /** This is set if the process runs a spawned program. */
  readonly launch: Launch | undefined;
  /** Whether one of core's watchers keeps the process alive. */
  readonly referenced: boolean;
  /** Whether the process is paused, or has work that will run before time moves. */
  readonly busy: boolean;
  readonly devices: { readonly disk: Disk };
  now(): number;
  time(): number;
  enter<T>(body: () => T): T | undefined;
  doRealWork<T>(work: (reply: Reply<T>) => Cancel, reply: Reply<T>): () => void;
  /** Reports an error that the machine's code threw. A spawned program handles it, and otherwise it fails the run. */
  uncaught(error: unknown): void;
  /** Fails the run, whatever the machine's code does. */
  fail(error: unknown): void;
}

/** What an extension adds to one process. */
export interface ProcessExtension {
  /** The capabilities that the extension adds to the backend. */
  readonly hooks: Hooks;
  /** This is set if the host has a `launch`. */
  readonly program: ProgramRunner | undefined;
  /** Runs `body` in the process. All of the machine's code goes through this method. */
  enter<T>(body: () => T): T;
  /** Called when the machine has crashed or the run is over. */
  end(): void;
}

/** The interface through which `sim/node` plugs in, so that the engine needs no knowledge of Node. */
export interface Extension {
  /** A sentence for failure messages that says what a seed depends on besides the code. */
  readonly seedNote: string;
  /** Makes a path or a file URL absolute. The default `base` is the working directory. */
  resolvePath(path: string | URL, base?: string): string;
  /** Throws unless a program can be sent this signal. */
  checkSignal(name: string, signal: unknown): void;
  /** Called for each new process. `run` is the same object for all processes of one run. */
  begin(
    host: ProcessHost,
    context: { readonly loop: Loop; readonly rng: Random; readonly run: object },
  ): ProcessExtension;
  /** Gives a machine its volumes, before its code first runs. */
  mount(disk: Disk, options: MountOptions): void;
}

/** Importing `sim/node` sets the extension. */
export const installed: { extension: Extension | undefined } = { extension: undefined };

/** Node's exit code for top-level await that never settles. */
export const UNSETTLED_AWAIT = 13;
