// The same SQL scenarios run on an ordinary PostgreSQL server and on a simulated one, and their results must agree.
import '@anyevent/sim/node';
import { once } from 'node:events';
import { simulate } from '@anyevent/sim';
import { postgres } from '@anyevent/sim/postgres';
import { expect, test } from 'vitest';
import { privatePostgres } from './postgres-server.js';
import { column, connect, onEachPostgres, suiteServer, value, wait } from './sim-servers.js';

const TABLE = `
  DROP TABLE IF EXISTS accounts;
  CREATE TABLE accounts (id int PRIMARY KEY, balance int);
  INSERT INTO accounts VALUES (1, 100), (2, 100)`;
const BALANCES = 'SELECT balance FROM accounts ORDER BY id';
const add = (id, amount) => `UPDATE accounts SET balance = balance + ${amount} WHERE id = ${id}`;

const outcome = (query) =>
  query.then(
    () => 'ok',
    (error) => error.code,
  );

async function untilBlocked(observer, client) {
  while (!(await value(observer, 'SELECT cardinality(pg_blocking_pids($1))', [client.processID]))) await wait(5);
}

/** Both sessions read a balance, and then both write it. */
const lostUpdate = (level) => async (a, b) => {
  for (const client of [a, b]) await client.query(`BEGIN ISOLATION LEVEL ${level}; ${BALANCES}`);
  await a.query('UPDATE accounts SET balance = 110 WHERE id = 1');
  const second = outcome(b.query('UPDATE accounts SET balance = 120 WHERE id = 1; COMMIT'));
  await untilBlocked(a, b);
  await a.query('COMMIT');
  return [await second, await column(a, BALANCES)];
};

/** Both sessions read both balances, and each writes a different one. */
const writeSkew = (level) => async (a, b) => {
  for (const client of [a, b]) await client.query(`BEGIN ISOLATION LEVEL ${level}; ${BALANCES}`);
  await a.query(`${add(1, -200)}; COMMIT`);
  return [await outcome(b.query(`${add(2, -200)}; COMMIT`)), await column(a, BALANCES)];
};

const phantom = (level) => async (a, b) => {
  await a.query(`BEGIN ISOLATION LEVEL ${level}; ${BALANCES}`);
  await b.query('INSERT INTO accounts VALUES (3, 5)');
  return column(a, BALANCES);
};

async function deadlock(a, b) {
  await a.query(`SET deadlock_timeout = '1h'; BEGIN; ${add(1, 1)}`);
  await b.query(`SET deadlock_timeout = 50; BEGIN; ${add(2, 10)}`);
  const first = outcome(a.query(`${add(2, 1)}; COMMIT`));
  await untilBlocked(b, a);
  return [await outcome(b.query(add(1, 10))), await first, await column(a, BALANCES)];
}

async function lockedRows(a, b) {
  await a.query(`BEGIN; ${add(1, 1)}`);
  const skipped = await column(b, 'SELECT id FROM accounts FOR UPDATE SKIP LOCKED');
  const refused = await outcome(b.query('SELECT id FROM accounts FOR UPDATE NOWAIT'));
  await b.query('SET lock_timeout = 50');
  return [skipped, refused, await outcome(b.query(add(1, 1)))];
}

async function duplicateKey(a, b) {
  await a.query('BEGIN; INSERT INTO accounts VALUES (3, 1)');
  const second = outcome(b.query('INSERT INTO accounts VALUES (3, 2)'));
  await untilBlocked(a, b);
  await a.query('COMMIT');
  return second;
}

async function statementTimeout(a) {
  await a.query('SET statement_timeout = 50');
  return outcome(a.query('SELECT pg_sleep(600)'));
}

async function idleTimeout(a, b) {
  const ended = once(a, 'error');
  await a.query(`SET idle_in_transaction_session_timeout = 50; BEGIN; ${add(1, 1)}`);
  return [(await ended)[0].code, await column(b, `${BALANCES} FOR UPDATE`)];
}

async function abandonedStatement(a, b) {
  await a.query('BEGIN; LOCK accounts');
  void outcome(b.query(`SELECT FROM accounts; SELECT pg_sleep(0.05); ${add(1, 1)}`));
  await untilBlocked(a, b);
  b.connection.stream.destroy();
  await a.query('COMMIT');
  await a.query('BEGIN; LOCK accounts; COMMIT');
  return column(a, BALANCES);
}

async function cancelAndTerminate(a, b) {
  await a.query('BEGIN; LOCK accounts');
  const codes = [];
  for (const action of ['cancel', 'terminate']) {
    const blocked = outcome(b.query(BALANCES));
    await untilBlocked(a, b);
    await a.query(`SELECT pg_${action}_backend($1)`, [b.processID]);
    codes.push(await blocked);
  }
  return codes;
}

const scenarios = [
  ['READ COMMITTED loses an update', lostUpdate('READ COMMITTED'), ['ok', [120, 100]]],
  ['REPEATABLE READ prevents a lost update', lostUpdate('REPEATABLE READ'), ['40001', [110, 100]]],
  ['REPEATABLE READ allows write skew', writeSkew('REPEATABLE READ'), ['ok', [-100, -100]]],
  ['SERIALIZABLE prevents write skew', writeSkew('SERIALIZABLE'), ['40001', [-100, 100]]],
  ['READ COMMITTED sees a new row', phantom('READ COMMITTED'), [100, 100, 5]],
  ['REPEATABLE READ does not see a new row', phantom('REPEATABLE READ'), [100, 100]],
  ['a deadlock fails one session', deadlock, ['40P01', 'ok', [101, 101]]],
  ['SKIP LOCKED, NOWAIT and lock_timeout', lockedRows, [[2], '55P03', '55P03']],
  ['a duplicate key waits for the other transaction', duplicateKey, '23505'],
  ['statement_timeout', statementTimeout, '57014'],
  ['idle_in_transaction_session_timeout', idleTimeout, ['25P03', [100, 100]]],
  ['a waiting statement commits after its client has gone', abandonedStatement, [101, 100]],
  ['one session cancels and terminates another', cancelAndTerminate, ['57014', '57P01']],
];

async function play(scenario, login = {}) {
  const clients = [await connect(login), await connect(login)];
  try {
    await clients[0].query(TABLE);
    return await scenario(...clients);
  } finally {
    await Promise.all(clients.map((client) => client.end()));
  }
}

onEachPostgres((bin) => {
  const ordinary = privatePostgres(bin);
  const simulated = suiteServer(() => postgres({ bin }));

  test.each(scenarios)('%s', async (_, scenario, expected) => {
    expect(await play(scenario, { ...ordinary.login, ssl: ordinary.login.tls })).toEqual(expected);
    const result = await simulate({}, (sim) => {
      sim.host('db', simulated.serve);
      return play(scenario);
    });
    expect(result).toEqual(expected);
  });
});
