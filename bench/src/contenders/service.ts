// Measures the example service, which runs with real PostgreSQL and Redis servers in the simulator.
import { explore, type Sim } from '@anyevent/sim';
import { type Contender, check, processTreeCpuNow, wallNow } from '../measure.js';

type Scenario = (sim: Sim) => Promise<void>;

const SCENARIO = new URL('../../../examples/dist/service/scenario.js', import.meta.url);
const SEEDS = 40;

/** Starts the example's servers, and returns its scenario for the given worker. */
async function load(worker: string): Promise<Scenario> {
  return (await import(SCENARIO.href)).shopWith(worker);
}

export const virtualSecond: Contender = async () => {
  const scenario = await load('worker-fixed.ts');
  await explore({ seed: SEEDS + 1, runs: SEEDS / 2 }, scenario);

  let seconds = 0;
  const start = processTreeCpuNow();
  await explore({ runs: SEEDS }, async (sim) => {
    await scenario(sim);
    seconds += (sim.trace.at(-1)?.at ?? 0) / 1000;
  });
  return { cost: (processTreeCpuNow() - start) / seconds };
};

/** The time includes starting the servers and loading the service. */
export const findAndShrink: Contender = async () => {
  const start = wallNow();
  const message = await explore({ runs: 200 }, await load('worker.ts')).then(
    () => 'no failure',
    (error: Error) => error.message,
  );
  check(`the finding of the bug in "${message}"`, /Ada is billed.*^Shrunk from/ms.test(message), true);
  return { cost: wallNow() - start };
};

// These two are fixed durations that the rows compare with, not measurements.
export const realSecond: Contender = async () => ({ cost: 1e9 });
export const threeMinutes: Contender = async () => ({ cost: 180e9 });
