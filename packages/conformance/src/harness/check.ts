import {
  AnyEventError,
  activeWatchers,
  type Backend,
  type Capability,
  onUncaught,
  sleep,
  withBackend,
} from '@anyevent/core';
import { ensure } from './assert.js';
import { timeLimit } from './host.js';
import { Trial } from './trial.js';

/** One rule that every backend must keep. */
export interface Check {
  /** The topic and the rule, as in 'timer: never fires early'. */
  readonly name: string;
  /** Skip the check for a backend that lacks any of these. */
  readonly needs: readonly Capability[];
  /** Rejects if the backend breaks the rule, hangs, or is left with a watcher. Run one check at a time. */
  run(backend: Backend): Promise<void>;
}

type Body = (trial: Trial) => Promise<void> | void;

export function check(name: string, needs: readonly Capability[], body: Body): Check {
  return {
    name,
    needs: [...new Set(needs)],
    async run(backend: Backend): Promise<void> {
      const lacks = lacking(backend, needs);
      if (lacks.length > 0) {
        throw new AnyEventError('ENOTSUP', `the ${backend.name} backend lacks ${lacks.join(', ')}: skip "${name}"`);
      }
      await withBackend(backend, () => supervise(body, new Trial(backend, timeLimit())));
    },
  };
}

export function lacking(backend: Backend, needs: readonly Capability[]): Capability[] {
  if (typeof backend?.capabilities?.has !== 'function')
    throw new TypeError('backend must be a backend, such as nodeBackend()');
  return needs.filter((capability) => !backend.capabilities.has(capability));
}

/** Ends at the first of: the body's end, an error in a callback, and the time limit. */
async function supervise(body: Body, trial: Trial): Promise<void> {
  let fail!: (error: unknown) => void;
  const failure = new Promise<never>((_, reject) => {
    fail = reject;
  });
  const handler = onUncaught(fail);
  // The host's timer, because the backend's are on trial.
  const guard = setTimeout(() => fail(trial.timedOut()), trial.limit);
  try {
    await Promise.race([failure, runToTheEnd(body, trial)]);
  } finally {
    clearTimeout(guard);
    handler[Symbol.dispose]();
    trial.release();
  }
}

async function runToTheEnd(body: Body, trial: Trial): Promise<void> {
  const before = activeWatchers().length;
  await body(trial);
  trial.release();
  // A stream that was just closed may still be sending its last bytes.
  for (let tries = 0; tries < 500 && activeWatchers().length > before; tries++) await sleep(10);
  ensure(activeWatchers().length <= before, `watchers are left: ${trial.describeWatchers()}`);
}
