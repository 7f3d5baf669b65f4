import assert from 'node:assert/strict';
import { setTimeout as sleep } from 'node:timers/promises';

export const SCHEMA = 'CREATE TABLE orders (id text PRIMARY KEY, item text, paid boolean DEFAULT false)';

const env = { DATABASE_URL: 'postgres://postgres@postgres/postgres', REDIS_URL: 'redis://redis' };
const file = (name) => new URL(`${name}.js`, import.meta.url);

/** Returns a scenario that places orders while the worker is redeployed, and checks the charges much later. */
export const shopWith = (postgres, redis) =>
  async function shop(sim) {
    sim.spawn('api', file('api'), { env });
    sim.host('postgres', postgres.serve);
    sim.host('redis', redis.serve);
    sim.spawn('worker', file('worker'), { env });
    sim.spawn('payments', file('payments'));
    await sim.listening('api', 80);

    const chaos = sim.chaos({ machines: ['worker'], duration: 4000, every: 400, kinds: ['redeploy'] });
    const headers = { 'content-type': 'application/json' };
    for (let count = 1; !chaos.ready; await sleep(700)) {
      const body = JSON.stringify({ id: `order-${count++}`, item: 'mug' });
      await fetch('http://api/orders', { method: 'POST', headers, body });
    }
    for (let poll = 0; poll < 14; poll++) await fetch('http://api/orders/order-1').then(() => sleep(1000));

    const charges = await (await fetch('http://payments/charges')).json();
    const twice = charges.find((order, index) => charges.indexOf(order) < index);
    assert(!twice, `${twice} was charged twice`);
  };
