// Takes orders, and queues them for the worker.
import Fastify from 'fastify';
import Redis from 'ioredis';
import pg from 'pg';

const db = new pg.Pool({ connectionString: process.env.DATABASE_URL });
const queue = new Redis(process.env.REDIS_URL);
const app = Fastify({ logger: true, disableRequestLogging: true });

app.post('/orders', async ({ body: { id, item } }, reply) => {
  await db.query('INSERT INTO orders (id, item) VALUES ($1, $2)', [id, item]);
  await queue.rpush('unpaid', id);
  app.log.info({ id }, 'order accepted');
  return reply.code(202).send({ id });
});

app.get(
  '/orders/:id',
  async ({ params }) => (await db.query('SELECT paid FROM orders WHERE id = $1', [params.id])).rows[0],
);

await app.listen({ host: '0.0.0.0', port: 80 });
