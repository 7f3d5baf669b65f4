import '@anyevent/sim/node';
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Sim } from '@anyevent/sim';
import { postgres } from '@anyevent/sim/postgres';
import { redis } from '@anyevent/sim/redis';

const shop = (file: string): URL => new URL(`../../src/service/shop/${file}`, import.meta.url);
const env = { DATABASE_URL: 'postgres://shop@postgres/shop', REDIS_URL: 'redis://redis', PORT: '80' };
const database = await postgres({ setup: readFileSync(shop('schema.sql'), 'utf8') });
const queue = await redis();

/** Sends a request to a random replica, and repeats it until it succeeds. */
async function request(method: string, path: string, body: string | null = null): Promise<Record<string, unknown>> {
  const url = `http://api-${Math.random() < 0.5 ? 1 : 2}${path}`;
  try {
    const response = await fetch(url, { method, body, signal: AbortSignal.timeout(1000) });
    if (response.ok) return (await response.json()) as Record<string, unknown>;
  } catch {} // The replica is down or unreachable.
  await sleep(100);
  return request(method, path, body);
}

/** Ada places one order after another while machines and links fail at random. Her total must always be right. */
export function shopWith(worker: string): (sim: Sim) => Promise<void> {
  return async function shopping(sim) {
    sim.host('postgres', database.serve);
    sim.host('redis', queue.serve);
    sim.spawn('worker', shop(worker), { env });
    sim.spawn('api-1', shop('api.ts'), { env });
    sim.spawn('api-2', shop('api.ts'), { env });

    const machines = ['postgres', 'redis', 'worker', 'api-1', 'api-2'];
    const chaos = sim.chaos({ machines, duration: 10_000, every: 500 });

    for (let count = 1; !chaos.ready; count++) {
      const id = `order-${count}`;
      await request('PUT', `/orders/${id}`, JSON.stringify({ customer: 'ada', price: 10 }));
      let ada: Record<string, unknown>;
      do {
        await sleep(250);
        ada = await request('GET', '/customers/ada');
      } while (ada.pending);
      assert(ada.total === count * 10, `After ${id}, Ada is billed $${ada.total} instead of $${count * 10}`);
    }
  };
}
