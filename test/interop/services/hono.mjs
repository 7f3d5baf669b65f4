import { serve } from '@hono/node-server';
import { Hono } from 'hono';
import { logger } from 'hono/logger';

const app = new Hono().use(logger());
app.post('/double', async (context) => context.json({ result: (await context.req.json()).number * 2 }));
const server = serve({ fetch: app.fetch, port: Number(process.env.PORT) }, () => console.log('started'));
process.on('SIGTERM', () => server.close(() => console.log('stopped')));
