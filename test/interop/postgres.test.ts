import { randomBytes } from 'node:crypto';
import { all, allSettled, coroutine, sleep, withTimeout } from '@anyevent/core';
import { expect, test } from 'vitest';
import { connect } from '../../examples/dist/postgres/connection.js';
import { Pool } from '../../examples/dist/postgres/pool.js';
import { describeBackends } from '../../packages/conformance/test/backends.js';
import { testOn } from '../support/backends.js';
import { example } from '../support/example.js';
import { program } from '../support/program.js';
import { privatePostgres } from './postgres-server.js';

const postgres = privatePostgres();
const why = new Error('no longer wanted');
const NAP = 'SELECT pg_sleep(600)';

const value = async (client, sql, ...parameters) => (await client.query(sql, parameters)).rows[0][0];
const outcomes = async (queries) =>
  (await allSettled(queries)).map(({ value, reason }) => value?.command ?? reason.code ?? reason);

/** Waits until just so many sessions are in `pg_sleep`. */
async function untilNapping(count) {
  using observer = await connect(postgres.login);
  const sql = "SELECT count(*)::int FROM pg_stat_activity WHERE wait_event = 'PgSleep'";
  for (let tries = 0; tries < 1000 && (await value(observer, sql)) !== count; tries++) await sleep(20);
  expect(await value(observer, sql)).toBe(count);
}

describeBackends((backend, create) => {
  const it = testOn(create);

  it('logs in over TLS, and values come back as they went', async () => {
    using db = await connect(postgres.login);
    expect(await value(db, 'SELECT ssl FROM pg_stat_ssl WHERE pid = pg_backend_pid()')).toBe(true);
    for (const [type, given] of [
      ...["'; DROP TABLE t; --", '\ufeff$1 \\ é 😀\r\n', '', 'NULL', null].map((text) => ['text', text]),
      ...[0.1, -0, 1e300, Number.NaN, -Infinity].map((number) => ['float8', number]),
      ['int4', -(2 ** 31)],
      ['int8', 2n ** 63n - 1n],
      ['bool', false],
      ['numeric', '12345678901234567890.10'],
      ['bytea', Uint8Array.of(0, 255, 92)],
      ['bytea', new Uint8Array()],
    ]) {
      expect(await value(db, `SELECT $1::${type}`, given)).toEqual(given);
    }
    const blob = randomBytes(2 << 20);
    expect(blob.equals(await value(db, 'SELECT $1', blob))).toBe(true);
    expect(await value(db, 'SELECT extract(epoch FROM $1::timestamptz)::float8', new Date(1500))).toBe(1.5);
    expect(await db.query('SELECT 1 AS a, 2 AS a')).toEqual({
      command: 'SELECT 1',
      columns: ['a', 'a'],
      rows: [[1, 2]],
    });
    expect(await db.query('')).toEqual({ command: '', columns: [], rows: [] });
    expect((await db.query('SELECT generate_series(1, 50000)')).rows.at(-1)).toEqual([50_000]);
  });

  it('pipelines, and an error fails only its own query', async () => {
    using db = await connect(postgres.login);
    const numbers = Array.from({ length: 2000 }, (_, index) => index);
    expect(await Promise.all(numbers.map((number) => value(db, 'SELECT $1::int', number)))).toEqual(numbers);
    const queries = [
      ['SELECT 1/0'],
      ["DO 'BEGIN RAISE NOTICE ''hi''; END'"],
      ['SELECT 1; SELECT 2'],
      ['SELECT $1::text', ['a\0b']],
      ['LISTEN news'],
      ['NOTIFY news'],
      ['SELECT $1::int'],
      ['SELECT 1'],
    ];
    expect(await outcomes(queries.map((each) => db.query(...each)))).toEqual([
      '22012',
      'DO',
      '42601',
      '22021',
      'LISTEN',
      'NOTIFY',
      '08P01',
      'SELECT 1',
    ]);
  });

  it('a timeout stops the query in the server, and the session goes on', async () => {
    using db = await connect({ ...postgres.login, timeout: 100 });
    expect(await outcomes([db.query(NAP)])).toEqual(['ETIMEDOUT']);
    await untilNapping(0);
    expect(db.idle).toBe(true);
  });

  it('cancelling a query in a pipeline spares the one before it', async () => {
    using db = await connect(postgres.login);
    const queries = ['SELECT pg_sleep(0.3)', NAP, 'SELECT pg_sleep(0.3)'].map((sql) => db.query(sql));
    await sleep(0);
    queries[1].cancel(why);
    // The server signals its session twice, and the second signal can find the next query running.
    expect(await outcomes(queries)).toEqual(['SELECT 1', why, expect.stringMatching(/^(SELECT 1|57014)$/)]);
    expect(await value(db, 'SELECT 1')).toBe(1);
  });

  it('the outcome of a cancelled query tells whether it took effect', async () => {
    using db = await connect(postgres.login);
    await db.query('CREATE TEMP TABLE t (n int)');
    const inserted = [];
    for (let n = 0; n < 20; n++) {
      const [outcome] = await outcomes([
        withTimeout(n, db.query('INSERT INTO t SELECT $1 FROM pg_sleep($2)', [n, n % 4 === 0 ? 600 : n / 500])),
      ]);
      if (outcome === 'INSERT 0 1') inserted.push([n]);
      else expect(outcome).toBe('ETIMEDOUT');
    }
    expect((await db.query('SELECT n FROM t ORDER BY n')).rows).toEqual(inserted);
  });

  it('a transaction commits, or rolls back after a failure or a cancellation', async () => {
    using pool = new Pool({ ...postgres.login, size: 1 });
    await pool.query('CREATE TEMP TABLE t (n int)');
    const insert = (n, rest) =>
      pool.transaction(function* (db) {
        yield* db.query('INSERT INTO t VALUES ($1)', [n]);
        return yield* rest(db);
      });
    await insert(1, (db) => db.query('SELECT 1'));
    await expect(insert(2, (db) => db.query('SELECT 1/0'))).rejects.toMatchObject({ code: '22012' });
    await expect(insert(3, (db) => allSettled([db.query('SELECT 1/0')]))).rejects.toThrow(/rolled back/);
    const cancelled = insert(4, (db) => db.query(NAP));
    await untilNapping(1);
    cancelled.cancel(why);
    await expect(cancelled).rejects.toBe(why);
    await pool.transaction(async (db) => await db.query('INSERT INTO t VALUES (5)'));
    expect((await pool.query('SELECT n FROM t ORDER BY n')).rows).toEqual([[1], [5]]);
  });

  it('one cancellation reaches the running queries of a pool and the waiting ones', async () => {
    using pool = new Pool({ ...postgres.login, size: 3 });
    const job = coroutine(function* () {
      yield* all(Array.from({ length: 10 }, () => pool.query(NAP)));
    });
    await untilNapping(3);
    job.cancel(why);
    await expect(job).rejects.toBe(why);
    await untilNapping(0);
    expect(await value(pool, 'SELECT 1')).toBe(1);
  });

  it('the pool outlives a restart', async () => {
    using pool = new Pool({ ...postgres.login, size: 2, attempts: 20 });
    const [cut] = [pool.use((db) => allSettled([db.query(NAP), db.query('SELECT 1')])), await pool.query('SELECT 1')];
    await untilNapping(1);
    await postgres.stop();
    expect((await cut).map(({ reason }) => reason.code)).toEqual(['57P01', '57P01']);
    const [after] = await Promise.all([value(pool, 'SELECT 2'), postgres.start()]);
    expect(after).toBe(2);
  });

  it('refuses a COPY and a result that is too large, and the pool goes on', async () => {
    using pool = new Pool({ ...postgres.login, size: 1 });
    const sqls = [
      'CREATE TEMP TABLE t (n int)',
      'COPY t FROM STDIN',
      'COPY (SELECT 1) TO STDOUT',
      "SELECT repeat('x', 70000000)",
      'SELECT 1',
    ];
    expect(await outcomes(sqls.map((sql) => pool.query(sql)))).toEqual([
      'CREATE TABLE',
      'ENOTSUP',
      'ENOTSUP',
      'ENOSPC',
      'SELECT 1',
    ]);
  });

  test('its command runs the tour, a statement, and Ctrl-C', async () => {
    const { port, password } = postgres.login;
    const run = (...args) =>
      example('postgres', [`postgres://ada@localhost:${port}/postgres`, '--ca', postgres.caFile, ...args], {
        backend,
        env: { PGPASSWORD: password },
      });
    expect(await run().done).toMatchObject({
      code: 0,
      stderr: '',
      stdout: expect.stringMatching(/ETIMEDOUT, and the same session.*57P01, and another/s),
    });
    expect(await run('SELECT $1::text AS a, null AS b', "it's\n").done).toMatchObject({
      code: 0,
      stdout: 'a\tb\n"it\'s\\n"\tnull\nSELECT 1\n',
    });
    const napping = run(NAP);
    await untilNapping(1);
    expect(await napping.stop('SIGINT')).toMatchObject({ code: 1, stderr: 'the work was cancelled\n' });
    await untilNapping(0);
  });
});

test('says why a login fails', async () => {
  using db = await connect(postgres.login);
  await all(['trusted', 'old'].map((user) => db.query(`CREATE USER ${user}`)));
  for (const [change, expected] of [
    [{ password: 'wrong' }, '28P01'],
    [{ password: undefined }, 'EACCES'],
    [{ database: 'none' }, '3D000'],
    [{ tls: undefined }, 'EPROTO'],
    [{ host: '127.0.0.1' }, 'EPROTO'],
    [{ tls: false }, '28000'],
    [{ user: 'old' }, 'ENOTSUP'],
    [{ user: 'trusted', password: undefined, tls: false }, 'SELECT 1'],
  ]) {
    using pool = new Pool({ ...postgres.login, ...change, attempts: Infinity });
    expect([change, ...(await outcomes([pool.query('SELECT 1')]))]).toEqual([change, expected]);
  }
});

test('prepares a password as the server does', async () => {
  using db = await connect(postgres.login);
  await db.query('CREATE USER "zoë"');
  for (const password of [
    'cafe\u0301',
    'a\u00a0b\u00adc\u2168',
    'a,b=c',
    'e\u0301\u0007',
    'e\u0301😀',
    '\u00ad',
    '❤\ufe0f',
  ]) {
    await db.query(`ALTER USER "zoë" PASSWORD '${password}'`);
    using other = await connect({ ...postgres.login, user: 'zoë', password });
    expect(await value(other, 'SELECT current_user')).toBe('zoë');
  }
});

test('works in a blocking script, which finds that its connection was ended between two calls', async () => {
  const script = `
    import { readSync } from 'node:fs';
    import { Pool } from './examples/dist/postgres/pool.js';
    import { tour } from './examples/dist/postgres/tour.js';
    const pool = new Pool({ ...${JSON.stringify(postgres.login)}, size: 4 });
    tour(pool, console.log).recv();
    console.log('paused');
    readSync(0, Buffer.alloc(1));
    console.log(pool.query('SELECT $1::int + 1', [41]).recv().rows);
    pool[Symbol.dispose]();`;
  const { child, printed, done } = program(script, { backend: 'pure' });
  await printed(/paused/);
  await postgres.stop();
  // The pool trusts a connection for half a second.
  await Promise.all([postgres.start(), sleep(600)]);
  child.stdin.end('\n');
  const stdout = expect.stringMatching(
    /1 to 1000.*ETIMEDOUT, and the same session.*57P01, and another.*\[ \[ 42 \] \]\n$/s,
  );
  expect(await done).toMatchObject({ code: 0, stderr: '', stdout });
});
