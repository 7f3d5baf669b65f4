// By default a process ignores these two signals, so a backend that fails to catch them does not end the run.
import { signal } from '@anyevent/core';
import { ensure, equal, never } from '../harness/assert.js';
import { type Check, check } from '../harness/check.js';
import type { CheckContext } from '../harness/context.js';
import { countCalls, waitTurns } from '../harness/waiting.js';

async function raiseAndCatch(ctx: CheckContext, name: `SIG${string}`, watchers = 1): Promise<void> {
  const catchers = Array.from({ length: watchers }, () => countCalls(1));
  const started = catchers.map(([called]) => ctx.own(signal(name, called)));
  process.kill(process.pid, name);
  for (const [, done] of catchers) await done;
  for (const watcher of started) watcher.stop();
}

export const signalChecks: Check[] = [
  check('signal: every watcher of that signal fires, and no other', ['signal'], async (ctx) => {
    ctx.own(signal('SIGURG', never('a watcher of SIGURG fired for SIGWINCH')));
    await raiseAndCatch(ctx, 'SIGWINCH', 3);
    await waitTurns();
  }),

  check('signal: a watcher fires for each signal, whichever others stop', ['signal'], async (ctx) => {
    let count = 0;
    ctx.own(signal('SIGWINCH', () => count++));
    for (let round = 0; round < 3; round++) await raiseAndCatch(ctx, 'SIGWINCH');
    equal(count, 3, 'the calls of the watcher that stayed');
  }),

  check(
    'signal: the last watcher to stop gives the signal back, and it can be watched again',
    ['signal'],
    async (ctx) => {
      const before = process.listenerCount('SIGWINCH');
      for (let round = 0; round < 2; round++) {
        await raiseAndCatch(ctx, 'SIGWINCH');
        equal(process.listenerCount('SIGWINCH'), before, "the host's listeners");
      }
    },
  ),

  check('signal: one that cannot be caught is a TypeError', ['signal'], (ctx) => {
    for (const name of ['SIGKILL', 'SIGNOTHING'] as const) {
      let thrown: unknown;
      try {
        ctx.own(signal(name, never(`${name} was caught`)));
      } catch (error) {
        thrown = error;
      }
      ensure(thrown instanceof TypeError, `watching ${name}: expected a TypeError, but got ${thrown ?? 'a watcher'}`);
    }
  }),
];
