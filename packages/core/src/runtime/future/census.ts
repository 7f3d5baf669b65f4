import { interceptLog, type LogLevel } from '../base/log.js';
import { shared } from '../base/shared.js';
import type { Loop } from '../loop/loop.js';
import { scopedBackend } from '../selection/current.js';
import { listCoroutines } from './inspect.js';
import type { Pending } from './source.js';

/** The failure of a Future that nobody was waiting for. */
interface LoneFailure {
  readonly error: unknown;
  /** Whether somebody has looked at it since. */
  observed(): boolean;
  /** Keeps it from being logged. */
  dismiss(): void;
}

/** Hears of what goes wrong on a loop without being thrown. */
interface Witness {
  failed(failure: LoneFailure): void;
  /** Returns true to keep the message from the logger. `toError` gives it as an error, during this call. */
  logged(level: LogLevel, toError: () => unknown): boolean;
}

interface Register {
  readonly coroutines: Set<Pending>;
  readonly witness: Witness | undefined;
}

/** Empty until a simulator asks, so that other programs pay nothing. */
const censuses = shared('censuses', () => ({ byLoop: undefined as WeakMap<Loop, Register> | undefined }));

function currentRegister(): Register | undefined {
  const loop = censuses.byLoop && scopedBackend()?.loop;
  return loop && censuses.byLoop?.get(loop);
}

/** The unfinished coroutines of the current backend, and its waits at channels and semaphores, if it keeps track of them. */
export function currentCensus(): Set<Pending> | undefined {
  return currentRegister()?.coroutines;
}

export function currentWitness(): Witness | undefined {
  return currentRegister()?.witness;
}

/** What is known of the coroutines of one loop. */
export interface Census {
  /** A line for each unfinished coroutine, which says where it waits and for what. */
  waiting(): string[];
  /** The machine has crashed: none of them goes on, and others' cancellations stop waiting for them. */
  end(): void;
}

/**
 * For a simulator: keeps track of the coroutines that start on `loop` from now on, inside `enterBackend`. `witness`
 * hears of the Futures that fail there unobserved, and of what is logged there.
 */
export function takeCensus(loop: Loop, witness?: Witness): Census {
  const coroutines = new Set<Pending>();
  if (!censuses.byLoop) interceptLog((level, toError) => currentWitness()?.logged(level, toError) ?? false);
  censuses.byLoop ??= new WeakMap();
  censuses.byLoop.set(loop, { coroutines, witness });
  return {
    waiting: () => listCoroutines([...coroutines]),
    end(): void {
      for (const future of coroutines) future.source?.die?.();
    },
  };
}
