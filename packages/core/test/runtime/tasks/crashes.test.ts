// A scenario may share Futures and channels with its machines, and then crash them.

import * as ae from '@anyevent/core';
import { simulate } from '@anyevent/sim';
import { expect, test } from 'vitest';
import { HOUR, untilCancelled } from './kit.ts';

test("a timeout does not wait for a crashed machine's work, which never runs again", () =>
  simulate({}, async (sim) => {
    const [ran, shared] = [[], ae.condvar()];
    let work = [];
    sim.host('worker', () => {
      const waiting = ae.coroutine(function* () {
        ran.push(yield* shared);
      });
      work = [untilCancelled(() => ran.push('clean-up')), ae.sleep(HOUR), waiting];
    });
    await ae.sleep(1);
    sim.crash('worker');
    shared.send('woken');
    await expect(ae.withTimeout(10, ae.all(work))).rejects.toMatchObject({ code: 'ETIMEDOUT' });
    expect(ran).toEqual([]);
  }));

test('a crashed machine takes nothing more from a channel', () =>
  simulate({}, async (sim) => {
    const [jobs, done] = [ae.channel(), []];
    sim.host('worker', async () => {
      for await (const job of jobs) done.push(job);
    });
    await ae.sleep(1);
    sim.restart('worker');
    for (const job of [0, 1, 2]) await jobs.send(job);
    await ae.sleep(1);
    expect(done).toEqual([0, 1, 2]);
  }));
