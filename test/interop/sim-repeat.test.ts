// A seed repeats every reply of a contended workload, on another server with another history.
import '@anyevent/sim/node';
import { simulate } from '@anyevent/sim';
import { postgres } from '@anyevent/sim/postgres';
import { redis } from '@anyevent/sim/redis';
import Redis from 'ioredis';
import pg from 'pg';
import { describe, expect, test } from 'vitest';
import { ignore, onEachPostgres, onEachRedis, suiteServer, wait } from './sim-servers.js';

const SEEDS = Number(process.env.ANYEVENT_REPEAT_SEEDS ?? 5);
const timeout = 180_000 + SEEDS * 10_000;

const setup = `
  CREATE TABLE accounts (id int PRIMARY KEY, balance int);
  INSERT INTO accounts VALUES (0, 100), (1, 100), (2, 100);
  CREATE TABLE transfers (id uuid DEFAULT gen_random_uuid(), luck float8 DEFAULT random(), at timestamptz DEFAULT now());
  INSERT INTO transfers DEFAULT VALUES;`;

/** Four workers lock rows in random order, so they wait for each other and deadlock. */
async function transfers(sim, seen) {
  const pool = new pg.Pool({ host: 'db', user: 'app', ssl: false, options: '-c deadlock_timeout=50' });
  pool.on('error', ignore).on('connect', (client) => client.on('error', ignore));
  const account = () => Math.floor(sim.random() * 3);
  const transfer = async () => {
    const results = await pool.query(`
      UPDATE accounts SET balance = balance - 1 WHERE id = ${account()};
      SELECT pg_sleep(random() / 20);
      UPDATE accounts SET balance = balance + 1 WHERE id = ${account()};
      INSERT INTO transfers DEFAULT VALUES RETURNING *, ctid, xmin, pg_backend_pid(), pg_current_wal_insert_lsn()`);
    return results.at(-1).rows;
  };
  await contend(sim, seen, [transfer, transfer, transfer, transfer]);
  seen.push((await pool.query('SELECT * FROM transfers')).rows);
}

async function queueing(sim, seen) {
  const [producer, ...consumers] = [0, 1, 2].map(() => new Redis({ host: 'db' }).on('error', ignore));
  const produce = async () => {
    await producer.sadd('letters', ...'abcdefgh');
    return producer.rpush('jobs', await producer.spop('letters'), await producer.randomkey());
  };
  const consume = (client) => async () => [await client.blpop('jobs', 0.2), await client.smembers('letters')];
  await contend(sim, seen, [produce, ...consumers.map(consume)]);
  seen.push((await producer.info('everything')).split('\r\n'), await producer.client('LIST'));
}

async function contend(sim, seen, attempts) {
  const chaos = sim.chaos({ machines: ['db'], duration: 600, every: 150 });
  const work = async (attempt) => {
    for (; !chaos.ready; await wait(10)) seen.push(await attempt().catch((error) => [error.message, error.detail]));
  };
  await Promise.all(attempts.map(work));
  await wait(100);
}

function testRepeats(start, workload) {
  const servers = [suiteServer(start), suiteServer(start)];
  const play = (server, seed) =>
    simulate({ seed }, async (sim) => {
      const seen = [];
      sim.host('db', server.serve);
      await workload(sim, seen);
      return { seen, trace: sim.trace };
    });

  test('a seed repeats exactly', { timeout }, async () => {
    let previous = await play(servers[0], 0);
    for (let seed = 1; seed <= SEEDS; seed++) {
      const run = await play(servers[0], seed);
      expect(await play(servers[1], seed), `seed ${seed}`).toEqual(run);
      expect(run.seen).not.toEqual(previous.seen);
      previous = run;
    }
  });
}

describe('transfers', () => onEachPostgres((bin) => testRepeats(() => postgres({ bin, setup }), transfers)));
describe('a queue', () => onEachRedis((bin) => testRepeats(() => redis({ bin }), queueing)));
