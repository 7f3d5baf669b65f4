import assert from 'node:assert/strict';
import { explore } from '@anyevent/sim';

export const ignore = () => {};
export const wait = (ms) => new Promise((resolve) => setTimeout(resolve, ms));

/**
 * Calls `attempt` with new numbers from three workers while `machine` suffers, on several seeds and each of them twice.
 * An attempt may fail while the faults last, but never with a wrong answer, and afterwards one must succeed.
 */
export async function underChaos(machine, setUp) {
  const runs = Number(process.env.ANYEVENT_CHAOS_RUNS ?? 3);
  const counts = { answered: 0, faults: 0 };
  await explore({ runs, twice: true }, async (sim) => {
    const attempt = await setUp(sim);
    let serial = 0;
    const succeeds = () =>
      attempt(++serial).then(
        () => ++counts.answered,
        (error) => {
          if (error instanceof assert.AssertionError || error instanceof ReferenceError) throw error;
          sim.note(`failed: ${error.code ?? error.name}`);
        },
      );
    const chaos = sim.chaos({ machines: [machine], duration: 3000, every: 250 });
    const work = async () => {
      while (!chaos.ready) await succeeds().then(() => wait(Math.random() * 200));
    };
    await Promise.all([work(), work(), work()]);
    counts.faults += sim.faults.length;
    await wait(5000);
    await attempt(++serial);
  });
  assert(counts.faults > 5 * runs && counts.answered > 10 * runs, JSON.stringify(counts));
}
