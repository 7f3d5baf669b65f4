// Charges each queued order. It has a bug on purpose: with no handler for SIGTERM, it can stop between the charge and the update.
import { setTimeout as sleep } from 'node:timers/promises';
import Redis from 'ioredis';
import pg from 'pg';

const db = new pg.Pool({ connectionString: process.env.DATABASE_URL });
const queue = new Redis(process.env.REDIS_URL);

for (;;) {
  const id = await queue.lindex('unpaid', 0);
  if (id === null) {
    await sleep(1000);
    continue;
  }
  console.log(`charging ${id}`);
  await fetch('http://payments/charges', { method: 'POST', body: JSON.stringify({ order: id, amount: 1200 }) });
  await db.query('UPDATE orders SET paid = true WHERE id = $1', [id]);
  await queue.lpop('unpaid');
}
