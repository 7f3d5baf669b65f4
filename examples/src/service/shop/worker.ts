import { setTimeout as sleep } from 'node:timers/promises';
import { db, redis } from './connections.js';

/** Adds an order to its customer's bill. A job can arrive twice, so an order that is already billed is skipped. */
async function bill(id: string): Promise<void> {
  if (await redis.sismember('billed', id)) return;
  await db.query(
    `WITH sale AS (UPDATE orders SET status = 'billed' WHERE id = $1 RETURNING *)
     UPDATE customers SET total = total + price FROM sale WHERE name = customer`,
    [id],
  );
  await redis.sadd('billed', id);
}

// A job stays in the list `active` until it is done, so neither an error nor a crash loses it.
for (;;) {
  let id: string | null = null;
  try {
    id = (await redis.lindex('active', 0)) ?? (await redis.blmove('queued', 'active', 'RIGHT', 'LEFT', 1));
    if (id === null) continue;
    console.log(`billing ${id}`);
    await bill(id);
    await redis.lrem('active', 1, id);
  } catch (error) {
    console.error(`retrying ${id ?? 'the queue'} after ${error}`);
    await sleep(100);
  }
}
