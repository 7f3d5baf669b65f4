// Each service is an ordinary program that knows nothing of the simulator.
import '@anyevent/sim/node';
import assert from 'node:assert/strict';
import { explore } from '@anyevent/sim';

const SERVICES = { express: 'express.cjs', fastify: 'fastify.ts', Hono: 'hono.mjs', NestJS: 'nest/main.ts' };
const KINDS = ['crash', 'redeploy', 'partition', 'cut', 'close', 'pause', 'slow'];

const wait = (ms) => new Promise((resolve) => setTimeout(resolve, ms));

async function double(number) {
  const request = { method: 'POST', headers: { 'content-type': 'application/json' }, body: JSON.stringify({ number }) };
  const response = await fetch('http://api:3000/double', { ...request, signal: AbortSignal.timeout(500) });
  // fastify gives 503 while it shuts down.
  if (response.status === 503) throw new Error(await response.text());
  assert.deepEqual(await response.json(), { result: number * 2 });
}

/** A request may fail while the faults last, but never with a wrong answer, and afterwards one must succeed. */
async function survivesChaos(file) {
  const counts = { answered: 0, starts: 0 };
  await explore({ runs: 3, twice: true }, async (sim) => {
    const api = sim.spawn('api', new URL(file, import.meta.url), { env: { PORT: '3000' } });
    await sim.listening('api', 3000);
    const chaos = sim.chaos({ machines: ['api'], duration: 3000, every: 250, kinds: KINDS });
    for (let number = 0; !chaos.ready; await wait(50)) {
      await double(++number).then(
        () => counts.answered++,
        (error) => assert(!(error instanceof assert.AssertionError), error),
      );
    }
    await wait(5000);
    await double(21);

    const before = api.output.length;
    await api.redeploy({ grace: 100_000 });
    await sim.listening('api', 3000);
    // The end of the old connection has to reach the client first.
    await wait(100);
    await double(4);
    assert.match(api.output.slice(before), /stopped.*started/s);
    counts.starts += api.exits.length;
  });
  assert(counts.answered > 60 && counts.starts > 12, JSON.stringify(counts));
}

export const cases = Object.fromEntries(
  Object.entries(SERVICES).map(([name, file]) => [`${name} survives chaos, and repeats`, () => survivesChaos(file)]),
);
