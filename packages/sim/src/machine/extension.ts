import type { Backend, Cancel, Hooks, InetAddress, Loop, Reply } from '@anyevent/core/backend';

import type { Random } from '../random.js';

/** One process of a machine, as an extension sees it. */
export interface ProcessHost {
  readonly kernel: {
    readonly machine: { readonly name: string; readonly ip: string; owns(host: string): boolean };
    readonly tcpPorts: { checkAvailable(at: InetAddress): void };
  };
  /** The backend does not exist yet while `begin` runs. */
  readonly backend: Backend;
  readonly alive: boolean;
  now(): number;
  time(): number;
  enter<T>(body: () => T): T | undefined;
  doRealWork<T>(work: (reply: Reply<T>) => Cancel, reply: Reply<T>): () => void;
  uncaught(error: unknown): void;
}

/** What an extension adds to one process. */
export interface ProcessExtension {
  /** The capabilities that the extension adds to the backend. */
  readonly hooks: Hooks;
  /** Runs `body` in the process. All of the machine's code goes through this method. */
  enter<T>(body: () => T): T;
  /** Called when the machine has crashed or the run is over. */
  end(): void;
}

/** The interface through which `sim/node` plugs in, so that the engine needs no knowledge of Node. */
export interface Extension {
  /** A sentence for failure messages that says what a seed depends on besides the code. */
  readonly seedNote: string;
  /** Called for each new process. `run` is the same object for all processes of one run. */
  begin(
    host: ProcessHost,
    context: { readonly loop: Loop; readonly rng: Random; readonly run: object },
  ): ProcessExtension;
}

/** Importing `sim/node` sets the extension. */
export const installed: { extension: Extension | undefined } = { extension: undefined };
