// Against the stand-in and against servers that misbehave. test/interop has the real one.

import { activeWatchers, all, allSettled, coroutine, Handle, now, sleep, tcpServer, withTimeout } from '@anyevent/core';
import { explore, simulate } from '@anyevent/sim';
import { describe, expect, test } from 'vitest';
import { example } from '../../test/support/example.js';
import { program } from '../../test/support/program.js';
import { connect } from '../dist/postgres/connection.js';
import { Pool } from '../dist/postgres/pool.js';
import { encodeQuery } from '../dist/postgres/query.js';
import { proofs } from '../dist/postgres/scram.js';
import { standIn } from '../dist/postgres/stand-in.js';
import { cString, encode, i32, message, packet, toBytes, toText } from '../dist/postgres/wire.js';

const TOUR = `A parameter stays data: Robert'); DROP TABLE students; --
1000 queries in one pipeline: 1 to 1000
20 queries at once shared 4 connections
A query of a minute, given 200 ms: ETIMEDOUT, and the same session goes on
A query whose session is ended: 57P01, and another session goes on
`;

test.each(['node', 'pure'])('the command tours its stand-in on %s', async (backend) => {
  const { code, stdout, stderr } = await example('postgres', [], { backend }).done;
  expect([code, stderr, stdout.replace(/^Logging in.*\n/, '')]).toEqual([0, '', TOUR]);
});

test('the tour works in a blocking script', async () => {
  const script = `
    import { Pool } from './examples/dist/postgres/pool.js';
    import { standIn } from './examples/dist/postgres/stand-in.js';
    import { tour } from './examples/dist/postgres/tour.js';
    const server = standIn({ password: 'secret' }).recv();
    const pool = new Pool({ ...server.address, user: 'ada', password: 'secret', tls: false, size: 4 });
    tour(pool, console.log).recv();
    pool[Symbol.dispose]();
    server.stop();`;
  expect(await program(script, { backend: 'pure' }).done).toMatchObject({ code: 0, stdout: TOUR, stderr: '' });
});

test.each([
  [['mysql://ada:secret@localhost'], /must be postgres:/],
  [['postgres://ada:secret%@localhost'], /percent-encoded/],
  [['postgres://ada:secret@localhost?sslmode=disable'], /--plain/],
  [['postgres://ada:secret@localhost', '--timeout', '1s'], /--timeout must be/],
])('the command refuses %j, and shows no password', async (args, problem) => {
  const { code, stderr } = await example('postgres', args).done;
  expect([code, stderr, stderr.includes('secret')]).toEqual([1, expect.stringMatching(problem), false]);
});

test('refuses what cannot be sent as it is', () => {
  expect(() => encodeQuery('SELECT 1\0', [])).toThrow(/sql must be a string with no NUL/);
  expect(() => encodeQuery('', 'ab')).toThrow(/must be an array/);
  expect(() => encodeQuery('', Array(65_536).fill(1))).toThrow(/65535 parameters at most/);
  for (const bad of [undefined, {}, [1], '\ud800', new Date(Number.NaN)]) {
    expect(() => encodeQuery('', [1, bad])).toThrow(/^\$2 must be/);
  }
});

test('computes the proofs of the example in RFC 7677', () => {
  const [nonce, salt] = ['rOprNGfwEbeRWgbNEkqO%hvYDpWUa2RaTCAfuxFIlj)hNlF$k0', 'W22ZaJ0SNY7soEsUEjb6gQ=='];
  const said = ['n=user,r=rOprNGfwEbeRWgbNEkqO', `r=${nonce},s=${salt},i=4096`, `c=biws,r=${nonce}`];
  expect(proofs('pencil', salt, 4096, said)).toEqual({
    client: 'dHzbZapWIk4jUhN+Ute9ytag9zjfMHgsqmmiz7AndVQ=',
    server: '6rriTRBi23WpRR/wtup+mMhUZUn/dB5nLTJRsjl95G4=',
  });
});

describe('in the simulator', () => {
  const login = { host: 'db', user: 'ada', password: 'secret', tls: false };
  const listen = { host: '0.0.0.0', port: 5432 };
  const startDb = (sim) => sim.host('db', () => standIn({ password: 'secret', listen }));
  const echo = (client, text) => client.query('SELECT $1::text', [text]);
  const nap = (client, seconds) => client.query('SELECT pg_sleep($1)', [seconds]);
  const session = async (client) => (await client.query('SELECT pg_backend_pid()::text')).rows[0][0];
  const outcomes = async (futures) =>
    (await allSettled(futures)).map(({ value, reason }) => value?.rows[0][0] ?? reason.code);
  const connects = (sim) => sim.trace.filter(({ kind }) => kind === 'connect').length;

  test('through timeouts, crashes and partitions, each query gets its own answer, and nothing is left over', async () => {
    const seen = new Set();
    await explore({ runs: 30 }, async (sim) => {
      startDb(sim);
      const pool = new Pool({ ...login, size: 3, timeout: 2000 });
      const ask = (client, text) =>
        coroutine(function* () {
          if (sim.random() < 0.3) yield* nap(client, sim.random());
          expect((yield* echo(client, text)).rows).toEqual([[text]]);
        });
      const jobs = Array.from({ length: 20 }, async (_, index) => {
        await sleep(sim.random() * 8000);
        const pipeline = (db) => all(['a', 'b', 'c'].map((part) => ask(db, index + part)));
        await withTimeout(sim.random() * 600, index % 2 ? ask(pool, `${index}`) : pool.transaction(pipeline));
      });
      const ended = Promise.allSettled(jobs);
      for (const [strike, mend] of [
        ['crash', 'restart'],
        ['partition', 'heal'],
      ]) {
        await sleep(sim.random() * 2000);
        sim[strike]('db', 'main');
        await sleep(sim.random() * (strike === 'crash' ? 1000 : 8000));
        sim[mend]('db', 'main');
      }
      for (const { reason } of await ended) seen.add(reason ? (reason.code ?? reason.message) : 'done');

      await sleep(1000);
      const ids = await Promise.all([1, 2, 3].map(() => pool.use((db) => session(db))));
      expect(new Set(ids).size).toBe(3);
      pool[Symbol.dispose]();
      expect(activeWatchers()).toEqual([]);
    });
    expect(['done', 'ETIMEDOUT', 'ECONNABORTED', 'ECONNRESET'].filter((each) => !seen.has(each))).toEqual([]);
    // A cancel request may hit the next query of a pipeline.
    const known = /^(done|ETIMEDOUT|ECONNABORTED|ECONNRESET|EPIPE|57014)$/;
    expect([...seen].filter((each) => !known.test(each))).toEqual([]);
  });

  test('a pipeline takes one round trip', () =>
    simulate({ latency: 50, fragment: false }, async (sim) => {
      startDb(sim);
      using db = await connect(login);
      const started = now();
      expect(await outcomes(['a', 'b', 'c'].map((text) => echo(db, text)))).toEqual(['a', 'b', 'c']);
      expect(now() - started).toBeCloseTo(100, 0);
    }));

  test('a cancel request hits no query that is made while it is on its way', () =>
    simulate({ latency: 50, fragment: false }, async (sim) => {
      startDb(sim);
      using db = await connect(login);
      // The first has ended at 60 ms, and the cancel request arrives at 160 ms.
      const first = withTimeout(10, nap(db, 0.01));
      await sleep(20);
      expect(await outcomes([first, nap(db, 1)])).toEqual(['', '']);
      expect(connects(sim)).toBe(2);
    }));

  test('a cancel request that overtakes its query is repeated', async () => {
    const requests = new Set();
    await explore({ runs: 100, latency: [1, 80] }, async (sim) => {
      startDb(sim);
      using db = await connect(login);
      expect(await outcomes([withTimeout(1, nap(db, 60))])).toEqual(['ETIMEDOUT']);
      requests.add(connects(sim) - 1);
    });
    expect(requests).toEqual(new Set([1, 2]));
  });

  test('cancelling a quick query of a pipeline sends no cancel request, which would hit the next', () =>
    simulate({}, async (sim) => {
      startDb(sim);
      using db = await connect(login);
      const queries = [nap(db, 1), echo(db, 'quick'), nap(db, 1)];
      await sleep(500);
      queries[1].cancel();
      expect([await outcomes(queries), connects(sim)]).toEqual([['', 'quick', ''], 1]);
    }));

  test('what a failed transaction has left running makes no query outside it', () =>
    simulate({}, async (sim) => {
      startDb(sim);
      using pool = new Pool(login);
      const parts = [];
      const failed = pool.transaction((db) => {
        const straggler = coroutine(function* () {
          yield* sleep(1000);
          return yield* echo(db, 'too late');
        });
        parts.push(db.query('nonsense'), straggler);
        return all(parts);
      });
      expect([await outcomes([failed]), await outcomes(parts)]).toEqual([['0A000'], ['0A000', 'ECANCELED']]);
    }));

  test('a cancelled coroutine sends no further query', () =>
    simulate({}, async (sim) => {
      startDb(sim);
      using db = await connect(login);
      let count = 0;
      const busy = db.transaction(function* () {
        for (; ; count++) yield* echo(db, 'quick');
      });
      await sleep(500);
      const before = count;
      busy.cancel();
      expect(await outcomes([busy])).toEqual(['ECANCELED']);
      expect([count - before <= 1, db.idle]).toEqual([true, true]);
    }));

  test('a query that cannot be cancelled costs its connection, and says so', () =>
    simulate({}, async (sim) => {
      startDb(sim);
      using pool = new Pool({ ...login, timeout: 1000 });
      const first = await session(pool);
      sim.partition('main', 'db');
      const started = now();
      expect(await outcomes([echo(pool, 'lost')])).toEqual(['ECONNABORTED']);
      expect(now() - started).toBeCloseTo(6000, 0);
      sim.heal('main', 'db');
      expect(await session(pool)).not.toBe(first);
    }));

  test('the pool waits for a server that is down, but not for a wrong password', () =>
    simulate({}, async (sim) => {
      startDb(sim);
      using wrong = new Pool({ ...login, password: 'guess' });
      expect([await outcomes([echo(wrong, '')]), connects(sim)]).toEqual([['28P01'], 1]);
      using pool = new Pool(login);
      sim.crash('db');
      expect(await outcomes([echo(pool, 'never')])).toEqual(['ECONNREFUSED']);
      const patient = echo(pool, 'at last');
      await sleep(3000);
      sim.restart('db');
      expect(await outcomes([patient])).toEqual(['at last']);
    }));

  test('the pool lends no open transaction, and closing it lets running jobs end', () =>
    simulate({}, async (sim) => {
      startDb(sim);
      const pool = new Pool({ ...login, size: 1 });
      const first = await session(pool);
      await pool.query('BEGIN');
      expect(await session(pool)).not.toBe(first);
      const jobs = [nap(pool, 1), echo(pool, 'waiting')];
      pool[Symbol.dispose]();
      expect(await outcomes(jobs)).toEqual(['', 'ECANCELED']);
      expect(activeWatchers()).toEqual([]);
    }));

  const step = (number, text = '') => encode('R', i32(number), toBytes(text));
  const honest = (nonce) => step(11, `r=${nonce}x,s=AAAA,i=1`);

  test.for([
    ['skips its proof', honest, step(0), /skipped a step/],
    ['gives a wrong proof', honest, step(12, 'v=AAAA'), /did not prove/],
    ['ignores our nonce', () => honest('other'), '', /does not answer our greeting/],
    ['asks for hours of work', (nonce) => step(11, `r=${nonce}x,s=AAAA,i=2000000000`), '', /iterations/],
    ['sends a short message', () => encode('R'), '', /ends inside a field/],
    ['falls silent', () => '', '', /10000 ms passed/],
  ])('refuses a server that %s', ([, challenge, outcome, problem]) =>
    simulate({}, async () => {
      const server = await tcpServer({}, (stream) => {
        const peer = new Handle({ stream, onError() {} });
        peer.pushRead(packet, () => peer.pushWrite(encode('R', i32(10), cString('SCRAM-SHA-256'), cString(''))));
        peer.pushRead(message, ({ body }) => peer.pushWrite(challenge(toText(body).split('r=')[1])));
        peer.pushRead(message, () => peer.pushWrite(outcome));
      });
      await expect(connect({ ...login, ...server.address })).rejects.toThrow(problem);
    }),
  );

  test('goes no further if TLS is refused, or a name could become a setting', () =>
    simulate({}, async (sim) => {
      startDb(sim);
      await expect(connect({ ...login, tls: undefined })).rejects.toThrow(/does not offer TLS/);
      await expect(connect({ ...login, user: 'ada\0options\0-c x' })).rejects.toThrow(
        /user must be a string with no NUL/,
      );
    }));
});
