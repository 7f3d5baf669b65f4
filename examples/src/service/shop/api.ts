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

app.get('/orders/:id', async (c) => {
  const sql = 'SELECT status, total FROM orders JOIN customers ON name = customer WHERE id = $1';
  const [order] = (await db.query(sql, [c.req.param('id')])).rows;
  return order ? c.json(order) : c.notFound();
});

serve({ fetch: app.fetch, port: Number(process.env.PORT ?? 3000) });
