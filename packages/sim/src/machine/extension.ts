import type { Backend, Cancel, Hooks, InetAddress, Loop, Reply } from '@anyevent/core/backend';

import type { Random } from '../random.js';

/** One life of a machine, as an extension sees it. */
export interface ProcessHost {
  readonly kernel: {
    readonly machine: { readonly name: string; readonly ip: string; owns(host: string): boolean };
    readonly tcpPorts: { checkAvailable(at: InetAddress): void };
  };
  /** Not there yet while `begin` runs. */
  readonly backend: Backend;
  readonly alive: boolean;
  now(): number;
  time(): number;
  enter<T>(body: () => T): T | undefined;
  doRealWork<T>(work: (reply: Reply<T>) => Cancel, reply: Reply<T>): () => void;
  uncaught(error: unknown): void;
}

/** What an extension adds to one life of a machine. */
export interface ProcessExtension {
  /** Further capabilities. */
  readonly hooks: Hooks;
  /** All of the machine's code runs through this. */
  enter<T>(body: () => T): T;
  /** The machine has crashed, or the run is over. */
  end(): void;
}

/** How `sim/node` joins in, without the simulator knowing anything of Node. */
export interface Extension {
  /** What a seed depends on besides the code, for a failure to say. */
  readonly seedNote: string;
  /** `run` is the same object for all lives of one run. */
  begin(
    host: ProcessHost,
    context: { readonly loop: Loop; readonly rng: Random; readonly run: object },
  ): ProcessExtension;
}

/** Set by importing `sim/node`. */
export const installed: { extension: Extension | undefined } = { extension: undefined };
