// Real clients run unchanged against real servers, under chaos, and every seed runs twice.
import '@anyevent/sim/node';
import assert from 'node:assert/strict';
import { fileURLToPath } from 'node:url';
import { machineRequire } from '@anyevent/sim/node';
import { postgres } from '@anyevent/sim/postgres';
import { redis } from '@anyevent/sim/redis';
import { Queue, QueueEvents, Worker } from 'bullmq';
import { eq } from 'drizzle-orm';
import { drizzle } from 'drizzle-orm/node-postgres';
import { migrate } from 'drizzle-orm/node-postgres/migrator';
import { integer, pgTable } from 'drizzle-orm/pg-core';
import Redis from 'ioredis';
import pg from 'pg';
import { test } from 'vitest';
import { Pool } from '../../examples/dist/postgres/pool.js';
import { RedisClient } from '../../examples/dist/redis/client.js';
import { underChaos } from '../packages/chaos.js';
import { ignore, onEachPostgres, onEachRedis, suiteServer, value } from './sim-servers.js';

const require = machineRequire(import.meta.url);
const orders = pgTable('orders', { id: integer().primaryKey(), amount: integer().notNull() });
const INSERT = 'INSERT INTO orders VALUES ($1, $2)';
const SELECT = 'SELECT amount FROM orders WHERE id = $1';

async function setup(url) {
  const db = drizzle(url);
  await migrate(db, { migrationsFolder: fileURLToPath(new URL('migrations', import.meta.url)) });
  await db.$client.end();
}

function openPool() {
  const pool = new pg.Pool({ host: 'db', user: 'app', ssl: false });
  return pool.on('error', ignore).on('connect', (client) => client.on('error', ignore));
}

/** Each makes a client, and returns a function that stores `2 * id` under `id` and reads it back. */
const postgresClients = {
  pg() {
    const pool = openPool();
    return (id) => pool.query(INSERT, [id, 2 * id]).then(() => value(pool, SELECT, [id]));
  },
  'postgres.js'() {
    // The module numbers its connections and prepared statements, so each run needs its own copy.
    const sql = require('postgres')({ host: 'db', user: 'app', ssl: false });
    return async (id) => {
      await sql`INSERT INTO orders VALUES (${id}, ${2 * id})`;
      return (await sql`SELECT amount FROM orders WHERE id = ${id}`)[0].amount;
    };
  },
  'Drizzle, after its migrations'() {
    const db = drizzle(openPool());
    return async (id) => {
      await db.transaction((transaction) => transaction.insert(orders).values({ id, amount: 2 * id }));
      return (await db.select().from(orders).where(eq(orders.id, id)))[0].amount;
    };
  },
  'the postgres example'() {
    const pool = new Pool({ host: 'db', user: 'app', tls: false });
    return async (id) => {
      await pool.transaction((connection) => connection.query(INSERT, [id, 2 * id]));
      return (await pool.query(SELECT, [id])).rows[0][0];
    };
  },
};

const redisClients = {
  ioredis() {
    const client = new Redis({ host: 'db' }).on('error', ignore);
    return (id) => client.set(id, 2 * id).then(() => client.get(id));
  },
  BullMQ(sim) {
    const options = { connection: { host: 'db' } };
    sim.host('worker', () => new Worker('doubling', async (job) => 2 * job.data, options).on('error', ignore));
    const queue = new Queue('doubling', options).on('error', ignore);
    const events = new QueueEvents('doubling', { ...options, lastEventId: '0' }).on('error', ignore);
    return async (id) => (await queue.add('double', id)).waitUntilFinished(events, 3000);
  },
  'the redis example': () => async (id) => {
    using client = new RedisClient('db:6379');
    await client.call('SET', id, 2 * id);
    return new TextDecoder().decode(await client.call('GET', id));
  },
};

function testClients(clients, server) {
  test.each(Object.entries(clients))('%s', (_, open) =>
    underChaos('db', (sim) => {
      sim.host('db', server.serve);
      const roundTrip = open(sim);
      return async (id) => assert.equal(Number(await roundTrip(id)), 2 * id);
    }),
  );
}

onEachPostgres((bin) =>
  testClients(
    postgresClients,
    suiteServer(() => postgres({ bin, setup })),
  ),
);
onEachRedis((bin) =>
  testClients(
    redisClients,
    suiteServer(() => redis({ bin })),
  ),
);
