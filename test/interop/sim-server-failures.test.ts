// Whatever goes wrong with a simulated server, the error names the cause and nothing is left behind.
import '@anyevent/sim/node';
import fs from 'node:fs';
import net from 'node:net';
import { join } from 'node:path';
import { simulate } from '@anyevent/sim';
import { postgres } from '@anyevent/sim/postgres';
import { redis } from '@anyevent/sim/redis';
import Redis from 'ioredis';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { program, scratchFolder } from '../support/program.js';
import { connect, ignore, value, wait } from './sim-servers.js';

afterEach(() => vi.unstubAllEnvs());

/** Makes a new folder the TMPDIR of this process and its children. */
function temporaryFolder(name = 'tmp') {
  const folder = join(scratchFolder(), name);
  fs.mkdirSync(folder);
  vi.stubEnv('TMPDIR', folder);
  return folder;
}

/** The live processes whose working directory is in `folder`. The supervisor comes first. */
function processesIn(folder) {
  const directoryOf = (pid) => {
    try {
      return fs.readlinkSync(`/proc/${pid}/cwd`);
    } catch {
      return '';
    }
  };
  const pids = fs.readdirSync('/proc').filter((pid) => /^\d+$/.test(pid) && directoryOf(pid).startsWith(folder));
  return pids.sort((a, b) => directoryOf(a).length - directoryOf(b).length).map(Number);
}

const leftoversIn = (folder) => [...fs.readdirSync(folder), ...processesIn(folder)];
const expectCleanUp = (folder) => expect.poll(() => leftoversIn(folder), { timeout: 30_000 }).toEqual([]);

const onServer = (server, scenario) =>
  simulate({}, (sim) => {
    sim.host('db', server.serve);
    return scenario(sim);
  });
const selectOne = (server) => onServer(server, async () => value(await connect(), 'SELECT 1'));

/** Runs `scenario`, which is source text, in a process of its own against a PostgreSQL server. */
const postgresProgram = (scenario) =>
  program(
    `import '@anyevent/sim/node';
    import fs from 'node:fs';
    import { simulate } from '@anyevent/sim';
    import { postgres } from '@anyevent/sim/postgres';
    import pg from 'pg';
    const server = await postgres();
    await simulate({}, async (sim) => {
      sim.host('db', server.serve);
      const client = new pg.Client({ host: 'db', user: 'app', ssl: false });
      await client.connect();
      fs.writeSync(1, 'connected');
      ${scenario}
    });`,
    { cwd: new URL('..', import.meta.url) },
  );

const ENDLESS = "await client.query('DO $$ BEGIN LOOP END LOOP; END $$');";

describe('starting', () => {
  test.each([
    ['bad SQL', 'SELECT * FROM nowhere', { code: '42P01', message: expect.stringContaining('nowhere') }],
    ['an open transaction', 'BEGIN; CREATE TABLE t ()', { code: 'EINVAL' }],
    ['a function that throws', () => Promise.reject(new RangeError('mine')), { name: 'RangeError', message: 'mine' }],
  ])('a setup with %s rejects', async (_, setup, error) => {
    const folder = temporaryFolder();
    await expect(postgres({ setup })).rejects.toMatchObject(error);
    expect(leftoversIn(folder)).toEqual([]);
  });

  test('a TMPDIR that is too long for a socket address works', async () => {
    const folder = temporaryFolder('long name %'.repeat(20));
    const server = await postgres({ setup: (url) => connect({ connectionString: url }) });
    expect(await selectOne(server)).toBe(1);
    await server.close();
    expect(leftoversIn(folder)).toEqual([]);
  });

  test('a missing TMPDIR is named', async () => {
    vi.stubEnv('TMPDIR', join(scratchFolder(), 'missing'));
    await expect(redis()).rejects.toThrow(/missing.*No such file/);
  });

  test.each(['no-such-compiler', 'false'])('the compiler %s is ENOTSUP', async (compiler) => {
    const cache = scratchFolder();
    vi.stubEnv('XDG_CACHE_HOME', cache).stubEnv('CC', compiler);
    await expect(redis()).rejects.toMatchObject({ code: 'ENOTSUP', message: expect.stringContaining('install gcc') });
    expect(fs.readdirSync(join(cache, 'anyevent-sim'))).toEqual([]);
  });

  test('a second start needs no compiler, and concurrent first starts share one cache entry', async () => {
    const cache = scratchFolder();
    vi.stubEnv('XDG_CACHE_HOME', cache);
    const servers = await Promise.all([postgres(), postgres()]);
    expect(fs.readdirSync(join(cache, 'anyevent-sim')).map((name) => name.split('-')[0])).toEqual([
      'native',
      'postgresql',
    ]);
    vi.stubEnv('PATH', '');
    for (const server of [...servers, await postgres()]) {
      expect(await selectOne(server)).toBe(1);
      await server.close();
    }
  });

  test('the server has no TCP socket, and its folder is closed to other users', async () => {
    const folder = temporaryFolder();
    for (const start of [postgres, redis]) {
      await using server = await start();
      await onServer(server, async () => {
        await wait(1);
        const tcp = ['tcp', 'tcp6'].flatMap((name) => fs.readFileSync(`/proc/net/${name}`, 'utf8').split('\n'));
        const tcpSockets = tcp.map((line) => `socket:[${line.trim().split(/ +/)[9]}]`);
        const pids = processesIn(folder);
        const open = pids.flatMap((pid) =>
          fs.readdirSync(`/proc/${pid}/fd`).map((fd) => fs.readlinkSync(`/proc/${pid}/fd/${fd}`)),
        );
        expect(pids.length).toBeGreaterThan(1);
        expect(open.filter((target) => tcpSockets.includes(target))).toEqual([]);
        expect(fs.statSync(join(folder, fs.readdirSync(folder)[0]))).toMatchObject({
          mode: 0o40700,
          uid: process.getuid(),
        });
      });
    }
  });
});

describe('running', () => {
  test('a server that exits fails the run with its log, and the next run works', async () => {
    await using server = await redis();
    const shutDown = () => new Redis({ host: 'db' }).on('error', ignore).shutdown();
    const message = expect.stringMatching(/Redis exited with code 0.*ready to exit/s);
    await expect(onServer(server, shutDown)).rejects.toMatchObject({ code: 'EIO', message });
    expect(await onServer(server, () => new Redis({ host: 'db' }).ping())).toBe('PONG');
  });

  test('a second machine or a concurrent run is EBUSY, and a closed server is EBADF', async () => {
    const server = await redis();
    const withTwin = async (sim) => {
      sim.host('twin', server.serve);
      await wait(1);
    };
    await expect(onServer(server, withTwin)).rejects.toMatchObject({ code: 'EBUSY' });
    const runs = await Promise.allSettled([onServer(server, () => wait(1)), onServer(server, () => wait(1))]);
    expect(runs.map((run) => run.reason?.code)).toEqual([undefined, 'EBUSY']);
    await server.close();
    await expect(onServer(server, () => wait(1))).rejects.toMatchObject({ code: 'EBADF' });
  });

  test('more connections than the supervisor can hold fail the run, and the error names the limit', async () => {
    const folder = temporaryFolder();
    await using server = await redis();
    const flood = async () => {
      await new Redis({ host: 'db' }).config('SET', 'maxclients', 5000);
      for (let count = 0; count < 4096; count++) net.connect(6379, 'db');
      await wait(1000);
    };
    await expect(onServer(server, flood)).rejects.toThrow('at most 4096 connections');
    await expectCleanUp(folder);
  });

  test('a statement that never ends is ETIMEDOUT', async () => {
    const folder = temporaryFolder();
    // The statement blocks in a child program, so that the minute costs no CPU time.
    const { code, stderr } = await postgresProgram(`await client.query("COPY (SELECT) TO PROGRAM 'sleep 600'");`).done;
    expect([code, stderr]).toEqual([1, expect.stringMatching(/computing for a minute.*ETIMEDOUT/s)]);
    await expectCleanUp(folder);
  });
});

describe('ending', () => {
  test('an open server does not keep the process alive', async () => {
    const folder = temporaryFolder();
    expect(await postgresProgram('').done).toMatchObject({ code: 0, stderr: '' });
    await expectCleanUp(folder);
  });

  test.each(['SIGINT', 'SIGKILL'])('%s during a statement leaves nothing', async (signal) => {
    const folder = temporaryFolder();
    const running = postgresProgram(ENDLESS);
    await running.printed(/connected/);
    expect(processesIn(folder).length).toBeGreaterThan(2);
    expect(await running.stop(signal)).toMatchObject({ signal });
    await expectCleanUp(folder);
  });

  test.each(['SIGTERM', 'SIGKILL'])('%s to the supervisor fails the run and leaves nothing', async (signal) => {
    const folder = temporaryFolder();
    const server = await postgres();
    const [supervisor] = processesIn(folder);
    // A promise's callback runs outside the simulation if it was added there.
    let onConnect = ignore;
    void new Promise((resolve) => {
      onConnect = resolve;
    }).then(() => process.kill(supervisor, signal));
    const scenario = async () => {
      const client = await connect();
      onConnect();
      for (;;) await client.query('SELECT 1');
    };
    await expect(onServer(server, scenario)).rejects.toMatchObject({ code: 'EPIPE' });
    await server.close();
    await expectCleanUp(folder);
  });
});
