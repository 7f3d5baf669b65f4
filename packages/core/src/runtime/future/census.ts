import { interceptLog, type LogLevel } from '../base/log.js';
import { shared, simulatedProgram } from '../base/shared.js';
import type { Loop } from '../loop/loop.js';
import { scopedBackend } from '../selection/current.js';
import { listCoroutines } from './inspect.js';
import type { Pending } from './source.js';

/** The failure of a Future that nobody was waiting for. */
interface LoneFailure {
  /** The error with which the Future failed. */
  readonly error: unknown;
  /** Whether anything has observed the failure since. */
  observed(): boolean;
  /** Prevents the failure from being logged. */
  dismiss(): void;
}

/** Is told of the problems on a loop that are not thrown. */
interface Witness {
  /** Whether the loop runs a whole program, which has its own logger and `onUncaught` handlers, and ignores `useBackend`. */
  readonly isProgram?: boolean | undefined;
  /** Is called when a Future fails and nobody is waiting for it. */
  failed(failure: LoneFailure): void;
  /** Returns true to keep the message from the logger. During this call, `toError` returns the message as an error. */
  logged(level: LogLevel, toError: () => unknown): boolean;
}

interface Registry {
  readonly coroutines: Set<Pending>;
  readonly witness: Witness | undefined;
  readonly programState: Map<string, unknown> | undefined;
}

/** The registry is empty until a simulator asks for it, so that other programs pay nothing. */
const censuses = shared('censuses', () => ({ byLoop: undefined as WeakMap<Loop, Registry> | undefined }));

function currentRegistry(): Registry | undefined {
  const loop = censuses.byLoop && scopedBackend()?.loop;
  return loop && censuses.byLoop?.get(loop);
}

/** The current backend's unfinished coroutines and its waits at channels and semaphores, if a simulator tracks them. */
export function currentCensus(): Set<Pending> | undefined {
  return currentRegistry()?.coroutines;
}

export function currentWitness(): Witness | undefined {
  return currentRegistry()?.witness;
}

/** A record of the unfinished coroutines of one loop. */
export interface Census {
  /** Returns a line for each unfinished coroutine, which says where it waits and for what. */
  waiting(): string[];
  /** Reports that the machine has crashed. Its coroutines never resume, and cancellations stop waiting for them. */
  end(): void;
}

/**
 * Lets a simulator track the coroutines that start on `loop` from now on, inside `enterBackend`. `witness` is told of
 * the Futures that fail there unobserved, and of what is logged there.
 */
export function takeCensus(loop: Loop, witness?: Witness): Census {
  const coroutines = new Set<Pending>();
  if (!censuses.byLoop) {
    interceptLog((level, toError) => currentWitness()?.logged(level, toError) ?? false);
    simulatedProgram.find = () => currentRegistry()?.programState;
  }
  censuses.byLoop ??= new WeakMap();
  censuses.byLoop.set(loop, { coroutines, witness, programState: witness?.isProgram ? new Map() : undefined });
  return {
    waiting: () => listCoroutines([...coroutines]),
    end(): void {
      for (const future of coroutines) future.source?.die?.();
    },
  };
}
