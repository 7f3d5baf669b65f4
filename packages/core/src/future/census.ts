import { shared } from '../base/shared.js';
import { scopedBackend } from '../choice/current.js';
import type { Loop } from '../loop/loop.js';
import { listCoroutines } from './inspect.js';
import type { Pending } from './source.js';

/** Empty until a simulator asks, so that other programs pay nothing. */
const censuses = shared('censuses', () => ({ byLoop: undefined as WeakMap<Loop, Set<Pending>> | undefined }));

/** The unfinished coroutines of the current backend, if it keeps track of them. */
export function currentCensus(): Set<Pending> | undefined {
  const loop = censuses.byLoop && scopedBackend()?.loop;
  return loop && censuses.byLoop?.get(loop);
}

/** What is known of the coroutines of one loop. */
export interface Census {
  /** A line for each unfinished coroutine, which says where it waits and for what. */
  waiting(): string[];
}

/** For a simulator: keeps track of the coroutines that start on `loop` from now on, inside `enterBackend`. */
export function takeCensus(loop: Loop): Census {
  const coroutines = new Set<Pending>();
  censuses.byLoop ??= new WeakMap();
  censuses.byLoop.set(loop, coroutines);
  return { waiting: () => listCoroutines([...coroutines]) };
}
