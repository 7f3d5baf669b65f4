// By default a process ignores these two signals, so a backend that fails to catch them does not end the run.
import { signal } from '@anyevent/core';
import { ensure, equal, never } from '../harness/assert.js';
import { type Check, check } from '../harness/check.js';
import type { Trial } from '../harness/trial.js';
import { calls, turns } from '../harness/waiting.js';

async function raiseAndCatch(trial: Trial, name: `SIG${string}`, watchers = 1): Promise<void> {
  const catchers = Array.from({ length: watchers }, () => calls(1));
  const started = catchers.map(([called]) => trial.own(signal(name, called)));
  process.kill(process.pid, name);
  for (const [, done] of catchers) await done;
  for (const watcher of started) watcher.stop();
}

export const signalChecks: Check[] = [
  check('signal: every watcher of that signal fires, and no other', ['signal'], async (trial) => {
    trial.own(signal('SIGURG', never('a watcher of SIGURG fired for SIGWINCH')));
    await raiseAndCatch(trial, 'SIGWINCH', 3);
    await turns();
  }),

  check('signal: a watcher fires for each signal, whichever others stop', ['signal'], async (trial) => {
    let count = 0;
    trial.own(signal('SIGWINCH', () => count++));
    for (let round = 0; round < 3; round++) await raiseAndCatch(trial, 'SIGWINCH');
    equal(count, 3, 'the calls of the watcher that stayed');
  }),

  check(
    'signal: the last watcher to stop gives the signal back, and it can be watched again',
    ['signal'],
    async (trial) => {
      const before = process.listenerCount('SIGWINCH');
      for (let round = 0; round < 2; round++) {
        await raiseAndCatch(trial, 'SIGWINCH');
        equal(process.listenerCount('SIGWINCH'), before, "the host's listeners");
      }
    },
  ),

  check('signal: one that cannot be caught is a TypeError', ['signal'], (trial) => {
    for (const name of ['SIGKILL', 'SIGNOTHING'] as const) {
      let thrown: unknown;
      try {
        trial.own(signal(name, never(`${name} was caught`)));
      } catch (error) {
        thrown = error;
      }
      ensure(thrown instanceof TypeError, `watching ${name}: expected a TypeError, but got ${thrown ?? 'a watcher'}`);
    }
  }),
];
