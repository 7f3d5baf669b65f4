// Random trees of tasks run in the simulator and are cancelled at random points. Nothing may be left, or lost.
import assert from 'node:assert/strict';
import * as ae from '@anyevent/core';
import { explore, type Sim } from '@anyevent/sim';
import type { Tally } from '../harness/report.js';
import { Rng } from '../harness/rng.js';
import { Ledger } from './ledger.js';
import { randomTree, type TaskFixture } from './trees.js';

const PERMITS = 2;

async function runSeed(sim: Sim, seen: Tally): Promise<void> {
  const [rng, ledger] = [new Rng(sim.random), new Ledger()];
  ae.setLogger({
    info: (line) => ledger.observe(line),
    warn(line): void {
      seen.add('later failures logged');
      ledger.observe(line);
    },
  });

  const [near, far] = ae.socketPair();
  const [handle, peer] = [new ae.Handle({ stream: near }), new ae.Handle({ stream: far })];
  const channel = ae.channel<string>(rng.pick([0, 0, 1, 3]));
  const fixture: TaskFixture = {
    rng,
    seen,
    ledger,
    channel,
    handle,
    permits: ae.semaphore(PERMITS),
    futures: [],
    background: [],
  };
  for (let roots = 1 + rng.below(3); roots > 0; roots--) fixture.background.push(randomTree(fixture, 1 + rng.below(4)));

  for (let steps = rng.below(12); steps > 0; steps--) {
    if (rng.chance(0.6)) await ae.sleep(rng.pick([0, 1, 1, 3]));
    const item = ledger.newItem();
    if (rng.chance(0.3) && channel.trySend(item)) {
      ledger.give(item);
    } else if (rng.chance(0.3)) {
      peer.pushWrite(ae.line(), item);
      ledger.give(item);
    }
    const victim = rng.pick(fixture.futures.filter((future) => !future.ready));
    if (!victim || rng.chance(0.4)) continue;
    seen.add('cancellations');
    victim.cancel(rng.pick([undefined, 'a plain reason', new Error('a reason')]));
  }

  while (fixture.background.length > 0) {
    const background = fixture.background.splice(0);
    for (const future of background) future.cancel();
    for (const result of await ae.allSettled(background)) {
      if (result.status === 'rejected') ledger.observe(result.reason);
      seen.add(result.status === 'fulfilled' ? 'values' : result.reason.code === 'ETIMEDOUT' ? 'timeouts' : 'failures');
    }
  }
  assert(
    fixture.futures.every((future) => future.ready),
    'a Future never settled',
  );
  assert.deepEqual([fixture.permits.available, fixture.permits.waiting], [PERMITS, 0], 'a permit was lost');

  channel.close();
  for await (const item of channel) ledger.take(item);
  await peer.close();
  for await (const item of handle.frames(ae.line())) ledger.take(item);
  await handle.close();
  ledger.audit();
  assert.deepEqual(ae.activeWatchers(), [], 'watchers were left');
  seen.add('Futures', fixture.futures.length);
}

/** Runs `runs` seeds starting at `seed`, and counts in `seen` the situations that they covered. */
export async function exploreTasks(seed: number, runs: number, seen: Tally): Promise<void> {
  await explore({ seed, runs }, (sim) => runSeed(sim, seen));
}
