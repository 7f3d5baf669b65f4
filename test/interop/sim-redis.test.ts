import '@anyevent/sim/node';
import { once } from 'node:events';
import { simulate } from '@anyevent/sim';
import { redis } from '@anyevent/sim/redis';
import Redis from 'ioredis';
import { expect, test } from 'vitest';
import { ignore, onEachRedis, suiteServer, wait } from './sim-servers.js';

const DAY = 86_400_000;
const connect = (options = {}) => new Redis({ host: 'cache', ...options }).on('error', ignore);

/** Redis checks its timers every 100 ms, and the network takes up to 10 ms each way. */
async function expectToTake(ms, promise) {
  const start = Date.now();
  await promise;
  expect(Date.now() - start).toBeGreaterThan(ms - 20);
  expect(Date.now() - start).toBeLessThan(ms + 200);
}

onEachRedis((bin) => {
  const durable = suiteServer(() => redis({ bin }));
  const volatile = suiteServer(() => redis({ bin, persistence: 'none' }));
  const run = (scenario, server = durable) =>
    simulate({ maxTime: 400 * DAY }, async (sim) => {
      sim.host('cache', server.serve);
      const client = connect();
      await client.ping();
      return scenario(client, sim);
    });

  test('keys expire in virtual time, and an idle year passes at once even with a blocked client', () =>
    run(async (client) => {
      const popped = connect().blpop('jobs', 0);
      await client.set('lease', 'mine', 'PX', 360 * DAY + 1000);
      for (let days = 0; days < 360; days += 20) await wait(20 * DAY);
      expect(await client.get('lease')).toBe('mine');
      await wait(1000);
      expect(await client.get('lease')).toBe(null);
      await client.rpush('jobs', 'late');
      expect(await popped).toEqual(['jobs', 'late']);
    }));

  test('every timer that a client can notice fires on time', () =>
    run(async (client) => {
      await expectToTake(30_000, client.blpop('jobs', 30));

      await client.client('PAUSE', 30_000, 'WRITE');
      await expectToTake(30_000, client.set('key', 'value'));

      const listener = connect();
      await listener.subscribe('__keyevent@0__:expired');
      await client.config('SET', 'notify-keyspace-events', 'Ex');
      await client.expire('key', 30);
      await expectToTake(30_000, once(listener, 'message'));

      await client.config('SET', 'timeout', 30);
      await once(client, 'close');
    }));

  test('a crash keeps every write by default, and none with persistence "none"', async () => {
    const afterCrash = async (client, sim) => {
      await client.incr('count');
      sim.restart('cache');
      return connect().get('count');
    };
    expect(await run(afterCrash)).toBe('1');
    expect(await run(afterCrash, volatile)).toBe(null);
  });

  test('every run starts empty, with no scripts and the first settings', async () => {
    const wreck = async (client) => {
      expect(await client.keys('*')).toEqual([]);
      expect(await client.info('memory')).toMatch(/number_of_cached_scripts:0\r.*maxmemory_policy:noeviction/s);
      await client.eval("return redis.call('set', 'key', 1)", 0);
      await client.config('SET', 'maxmemory-policy', 'allkeys-lru');
      await client.bgsave();
      await wait(1000);
      expect(await client.info('persistence')).toMatch(/rdb_bgsave_in_progress:0\r.*rdb_last_bgsave_status:ok/s);
    };
    await run(wreck);
    await run(wreck);
  });

  test("INFO's measurements are 0, and a stored value that looks like INFO is unchanged", () =>
    run(async (client) => {
      const lookalike = '# Memory\r\nused_memory:123\r\n';
      await client.set('info', lookalike);
      expect(await client.info()).toContain('\r\nused_memory:0\r\n');
      expect(await client.get('info')).toBe(lookalike);
    }));

  test('large values pass both ways, and FLUSHALL answers at once', () =>
    run(async (client) => {
      const large = Buffer.alloc(3_000_000, '\r\n$5\r\n\xff', 'latin1');
      await client.set('large', large);
      expect(large.equals(await client.getBuffer('large'))).toBe(true);
      const start = Date.now();
      await client.flushall();
      expect(Date.now() - start).toBeLessThanOrEqual(21);
    }));
});
