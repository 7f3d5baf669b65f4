import { serve } from '@hono/node-server';
import { Hono } from 'hono';
import { db, redis } from './connections.js';

const app = new Hono();

// The client chooses the order's id, so it can safely repeat a request that got no response.
app.put('/orders/:id', async (c) => {
  const id = c.req.param('id');
  const { customer, price } = await c.req.json();
  await db.query('INSERT INTO orders VALUES ($1, $2, $3) ON CONFLICT DO NOTHING', [id, customer, price]);
  await redis.lpush('queued', id);
  return c.json({ id }, 202);
});

app.get('/customers/:name', async (c) => {
  const { rows } = await db.query(
    `SELECT total, EXISTS (SELECT FROM orders WHERE customer = name AND status = 'open') AS pending
     FROM customers WHERE name = $1`,
    [c.req.param('name')],
  );
  return rows[0] ? c.json(rows[0]) : c.notFound();
});

serve({ fetch: app.fetch, port: Number(process.env.PORT ?? 3000) });
