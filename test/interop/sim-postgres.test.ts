import '@anyevent/sim/node';
import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import net from 'node:net';
import { simulate } from '@anyevent/sim';
import { postgres } from '@anyevent/sim/postgres';
import pg from 'pg';
import { expect, test } from 'vitest';
import { column, connect, failureOf, ignore, onEachPostgres, suiteServer, value, wait } from './sim-servers.js';

const DAY = 86_400_000;

/** A synchronous program can use the URL, as a migration tool would. */
function setup(url) {
  const commands = [
    'CREATE TABLE notes (id serial, note text, at timestamptz DEFAULT now())',
    "INSERT INTO notes (note) VALUES ('first')",
    'CREATE EXTENSION "uuid-ossp"',
    'CREATE ROLE clerk LOGIN',
    'CREATE DATABASE shop',
  ];
  execFileSync('psql', [url, '-X', '-v', 'ON_ERROR_STOP=1', ...commands.flatMap((command) => ['-c', command])]);
}

onEachPostgres((bin) => {
  const server = suiteServer(() => postgres({ bin, setup }));
  const run = (scenario, options = {}) =>
    simulate({ maxTime: 400 * DAY, ...options }, async (sim) => {
      sim.host('db', server.serve);
      return scenario(await connect(), sim);
    });

  test('a user or database is used as named if setup made it, and is postgres otherwise', () =>
    run(async () => {
      const whoAmI = async (login) => value(await connect(login), "SELECT current_user || '@' || current_database()");
      expect(await whoAmI({ user: 'clerk', database: 'shop' })).toBe('clerk@shop');
      expect(await whoAmI({ user: 'clerk', password: 'any' })).toBe('clerk@postgres');
      expect(await whoAmI({ user: 'Zoë', database: 'my shop' })).toBe('postgres@postgres');
      await expect(connect({ ssl: true })).rejects.toThrow('does not support SSL');
    }));

  test('every run starts from what setup left', async () => {
    const wreck = async (client) => {
      const { rows } = await client.query('SELECT * FROM notes');
      expect(rows).toEqual([{ id: 1, note: 'first', at: new Date('2026-01-01T00:00Z') }]);
      expect(await value(client, 'SHOW work_mem')).toBe('4MB');
      await client.query("INSERT INTO notes (note) SELECT repeat('x', 1000) FROM generate_series(1, 5000)");
      const changes = ['VACUUM FULL notes', 'DROP DATABASE shop', 'CREATE DATABASE other', 'CHECKPOINT'];
      for (const change of [...changes, "ALTER SYSTEM SET work_mem = '1MB'"]) await client.query(change);
    };
    await run(wreck);
    await run(wreck);
  });

  test("the clock is the machine's, and a year in which nothing happens passes at once", () =>
    run(
      async (client) => {
        await wait(20 * DAY);
        await client.query('SELECT pg_sleep(3600)');
        for (let days = 0; days < 340; days += 20) await wait(20 * DAY);
        expect(Math.abs((await value(client, 'SELECT now()')) - Date.now())).toBeLessThanOrEqual(1);
      },
      { latency: 0 },
    ));

  test("the server follows its machine's skew", () =>
    run(
      async (client, sim) => {
        sim.skew('db', -60_000);
        expect((await value(client, 'SELECT now()')) - Date.now()).toBe(-60_000);
      },
      { latency: 0 },
    ));

  test('the seed decides every kind of random value', async () => {
    const sql = 'SELECT unnest(ARRAY[random()::text, gen_random_uuid()::text, uuid_generate_v4()::text])';
    const draw = (seed) => run((client) => column(client, sql), { seed });
    const [first, other, again] = [await draw(1), await draw(2), await draw(1)];
    expect(again).toEqual(first);
    expect(new Set([...first, ...other]).size).toBe(6);
    expect(first[2]).toMatch(/^.{14}4.{4}[89ab]/);
  });

  test('a crash keeps what was committed, and recovery takes no time', () =>
    run(
      async (client, sim) => {
        await client.query('SET synchronous_commit = off');
        await client.query("INSERT INTO notes (note) VALUES ('flushed later')");
        await wait(5000);
        sim.restart('db');
        const second = await connect();
        await second.query("INSERT INTO notes (note) VALUES ('committed')");
        await second.query("BEGIN; INSERT INTO notes (note) VALUES ('open')");
        sim.restart('db');
        expect(await column(await connect(), 'SELECT note FROM notes')).toEqual([
          'first',
          'flushed later',
          'committed',
        ]);
      },
      { latency: 0 },
    ));

  test('notifications and cancel requests arrive', () =>
    run(async (client) => {
      await client.query('LISTEN news');
      const heard = once(client, 'notification');
      await (await connect()).query("NOTIFY news, 'hello'");
      expect((await heard)[0].payload).toBe('hello');

      const sleeping = failureOf(client.query('SELECT pg_sleep(3600)'));
      await wait(1000);
      const request = Buffer.alloc(16);
      for (const [i, word] of [16, 80877102, client.processID, client.secretKey].entries())
        request.writeInt32BE(word, 4 * i);
      net.connect(5432, 'db').on('error', ignore).end(request);
      expect((await sleeping).code).toBe('57014');
    }));

  test('large values pass both ways, and a client that does not read stops the server', () =>
    run(async (client) => {
      const large = '0123456789'.repeat(300_000);
      expect((await value(client, 'SELECT $1::text', [large])) === large).toBe(true);

      const reader = await connect();
      reader.connection.stream.pause();
      void reader.query(new pg.Query("SELECT generate_series(1, 1e15::bigint), repeat('x', 1000)", ignore));
      await wait(1000);
      const sql = 'SELECT wait_event FROM pg_stat_activity WHERE pid = $1';
      expect(await value(client, sql, [reader.processID])).toBe('ClientWrite');
      reader.connection.stream.destroy();
      await wait(1000);
      expect(await column(client, sql, [reader.processID])).toEqual([]);
    }));

  test("too many connections get the server's own error", () =>
    run(async (client) => {
      for (let count = 1; count < 100; count++) await connect();
      expect((await failureOf(connect())).code).toBe('53300');
      await client.end();
      await wait(100);
      expect(await value(await connect(), 'SELECT 1')).toBe(1);
    }));
});
