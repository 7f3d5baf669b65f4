// Prints what a few seeds decide. seeds-a89b990.json is its output on that commit, so never change either: add another.
import '@anyevent/backend-pure/sim/node';
import { createHash, randomUUID } from 'node:crypto';
import { createServer } from 'node:http';
import { simulate } from '@anyevent/backend-pure/sim';
import { random, sleep } from '@anyevent/core';
import { httpRequest } from '@anyevent/http';

const digest = (value) => createHash('sha256').update(JSON.stringify(value)).digest('hex').slice(0, 16);

async function shop(sim) {
  const drawn = [];
  for (const name of ['east', 'west']) {
    sim.host(name, () => {
      drawn.push(Math.random(), random(), randomUUID(), Date.now());
      createServer((request, response) => response.end(`${name} has ${request.url}`)).listen(80);
    });
  }
  const chaos = sim.chaos({ machines: ['east', 'west'], duration: 1500, every: 100 });
  for (let item = 0; !chaos.ready; item++) {
    await httpRequest(`http://${item % 2 ? 'east' : 'west'}/${item}`, { timeout: 150, proxy: false }).catch(() => {});
    await sleep(20);
  }
  const trace = sim.trace.map(({ at, kind, from, to, size }) => [at, kind, from, to, size]);
  return { faults: [...sim.faults], drawn: digest(drawn), trace: digest(trace), events: trace.length };
}

const results = [];
for (const seed of [1, 2, 3, 4, 5, 6]) {
  const { faults, ...run } = await simulate({ seed }, shop);
  const replay = await simulate({ seed, faults: faults.slice(1) }, shop);
  results.push({ seed, faults: digest(faults), ...run, withoutFirstFault: replay.trace });
}
console.log(JSON.stringify(results));
