// Random trees of tasks run in the simulator and are cancelled at random points. Nothing may be left, or lost.
import assert from 'node:assert/strict';
import * as ae from '@anyevent/core';
import { explore, type Sim } from '@anyevent/sim';
import { Dice } from '../harness/dice.js';
import type { Tally } from '../harness/report.js';
import { Ledger } from './ledger.js';
import { grow, type Stage } from './trees.js';

const PERMITS = 2;

async function play(sim: Sim, seen: Tally): Promise<void> {
  const [dice, ledger] = [new Dice(sim.random), new Ledger()];
  ae.setLogger({
    info: (line) => ledger.see(line),
    warn(line): void {
      seen.add('later failures logged');
      ledger.see(line);
    },
  });

  const [near, far] = ae.socketPair();
  const [handle, peer] = [new ae.Handle({ stream: near }), new ae.Handle({ stream: far })];
  const channel = ae.channel<string>(dice.pick([0, 0, 1, 3]));
  const stage: Stage = { dice, seen, ledger, channel, handle, permits: ae.semaphore(PERMITS), futures: [], strays: [] };
  for (let roots = 1 + dice.below(3); roots > 0; roots--) stage.strays.push(grow(stage, 1 + dice.below(4)));

  for (let moves = dice.below(12); moves > 0; moves--) {
    if (dice.chance(0.6)) await ae.sleep(dice.pick([0, 1, 1, 3]));
    const item = ledger.newItem();
    if (dice.chance(0.3) && channel.trySend(item)) {
      ledger.give(item);
    } else if (dice.chance(0.3)) {
      peer.pushWrite(ae.line(), item);
      ledger.give(item);
    }
    const victim = dice.pick(stage.futures.filter((future) => !future.ready));
    if (!victim || dice.chance(0.4)) continue;
    seen.add('cancellations');
    victim.cancel(dice.pick([undefined, 'a plain reason', new Error('a reason')]));
  }

  while (stage.strays.length > 0) {
    const strays = stage.strays.splice(0);
    for (const stray of strays) stray.cancel();
    for (const result of await ae.allSettled(strays)) {
      if (result.status === 'rejected') ledger.see(result.reason);
      seen.add(result.status === 'fulfilled' ? 'values' : result.reason.code === 'ETIMEDOUT' ? 'timeouts' : 'failures');
    }
  }
  assert(
    stage.futures.every((future) => future.ready),
    'a Future never settled',
  );
  assert.deepEqual([stage.permits.available, stage.permits.waiting], [PERMITS, 0], 'a permit was lost');

  channel.close();
  for await (const item of channel) ledger.take(item);
  await peer.close();
  for await (const item of handle.frames(ae.line())) ledger.take(item);
  await handle.close();
  ledger.audit();
  assert.deepEqual(ae.activeWatchers(), [], 'watchers were left');
  seen.add('Futures', stage.futures.length);
}

/** Plays `runs` seeds from `seed` on, and counts in `seen` what they came across. */
export async function exploreTasks(seed: number, runs: number, seen: Tally): Promise<void> {
  await explore({ seed, runs }, (sim) => play(sim, seen));
}
