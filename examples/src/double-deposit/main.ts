// Finds a retrying client's bug by trying many networks, replays it from its seed, and checks the fix.
import assert from 'node:assert/strict';
import { explore, type Sim, type SimOptions, simulate } from '@anyevent/sim';
import { serveBank } from './bank.js';
import { carelessDeposit, deposit } from './client.js';

const network: SimOptions = { latency: [1, 50], fragment: false };
const runs = 1000;

function depositOnce(client: typeof deposit): (sim: Sim) => Promise<void> {
  return async (sim) => {
    sim.host('bank', () => serveBank(7000));
    const { balance } = await client('bank:7000', 100);
    assert(balance === 100, `deposited 100, but the balance is ${balance}`);
  };
}

const failure: Error & { seed: number } = await explore(
  { ...network, seed: 1, runs },
  depositOnce(carelessDeposit),
).then(
  () => assert.fail('no seed showed the bug'),
  (error) => error,
);
console.log(`${failure.message}\n`);

await simulate({ ...network, seed: failure.seed }, async (sim) => {
  await assert.rejects(depositOnce(carelessDeposit)(sim), /the balance is 200/);
  console.log(`Seed ${sim.seed} again, as a diagram:\n\n${sim.toMermaid()}`);
});

await explore({ ...network, seed: 1, runs }, depositOnce(deposit));
console.log(`With one id for all attempts, ${runs} seeds pass.`);
