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
import { CheckContext } from './context.js';
import { timeLimit } from './host.js';

/** One conformance check: a rule that every backend must follow. */
export interface Check {
  /** The topic and the rule, as in 'timer: never fires early'. */
  readonly name: string;
  /** The capabilities that the check uses. Skip it for a backend that lacks any of them. */
  readonly needs: readonly Capability[];
  /** Runs the check, and rejects if the backend breaks the rule, hangs, or leaks a watcher. Run one check at a time. */
  run(backend: Backend): Promise<void>;
}

type Body = (ctx: CheckContext) => Promise<void> | void;

export function check(name: string, needs: readonly Capability[], body: Body): Check {
  return {
    name,
    needs: [...new Set(needs)],
    async run(backend: Backend): Promise<void> {
      const lacks = missingCapabilities(backend, needs);
      if (lacks.length > 0) {
        throw new AnyEventError('ENOTSUP', `the ${backend.name} backend lacks ${lacks.join(', ')}: skip "${name}"`);
      }
      await withBackend(backend, () => supervise(body, new CheckContext(backend, timeLimit())));
    },
  };
}

export function missingCapabilities(backend: Backend, needs: readonly Capability[]): Capability[] {
  if (typeof backend?.capabilities?.has !== 'function')
    throw new TypeError('backend must be a backend, such as nodeBackend()');
  return needs.filter((capability) => !backend.capabilities.has(capability));
}

/** Runs `body` until it finishes, a callback throws, or the time limit passes. */
async function supervise(body: Body, ctx: CheckContext): Promise<void> {
  let fail!: (error: unknown) => void;
  const failure = new Promise<never>((_, reject) => {
    fail = reject;
  });
  const handler = onUncaught(fail);
  // This uses the runtime's timer, because the backend's timers are under test.
  const guard = setTimeout(() => fail(ctx.timedOut()), ctx.limit);
  try {
    await Promise.race([failure, runAndCheckLeaks(body, ctx)]);
  } finally {
    clearTimeout(guard);
    handler[Symbol.dispose]();
    ctx.release();
  }
}

async function runAndCheckLeaks(body: Body, ctx: CheckContext): Promise<void> {
  const before = activeWatchers().length;
  await body(ctx);
  ctx.release();
  // A stream that was just closed may still be sending its last bytes.
  for (let tries = 0; tries < 500 && activeWatchers().length > before; tries++) await sleep(10);
  ensure(activeWatchers().length <= before, `watchers are left: ${ctx.describeWatchers()}`);
}
