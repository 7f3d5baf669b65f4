import { setTimeout as sleep } from 'node:timers/promises';
import Fastify from 'fastify';

const app = Fastify({ logger: true });
const schema = { body: { type: 'object', required: ['number'], properties: { number: { type: 'integer' } } } };
app.post<{ Body: { number: number } }>('/double', { schema }, async ({ body }) => {
  await sleep(Math.random() * 50);
  return { result: body.number * 2 };
});
process.once('SIGTERM', () => app.close().then(() => app.log.info('stopped')));
await app.listen({ host: '0.0.0.0', port: Number(process.env.PORT) });
app.log.info('started');
