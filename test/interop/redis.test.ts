import { randomBytes } from 'node:crypto';
import { nodeBackend } from '@anyevent/backend-node';
import { pureBackend } from '@anyevent/backend-pure';
import { all } from '@anyevent/core';
import { describe, expect, test } from 'vitest';
import { RedisClient } from '../../examples/dist/redis/client.js';
import { toBytes } from '../../examples/dist/redis/resp.js';
import { testOn } from '../support/backends.js';
import { example } from '../support/example.js';
import { freePort, portOpen } from '../support/peers.js';
import { program, scratchFolder, start } from '../support/program.js';

async function startRedis() {
  const port = await freePort();
  start('redis-server', ['--bind', '127.0.0.1', '--port', `${port}`, '--save', '', '--dir', scratchFolder()]);
  await portOpen(port);
  return `127.0.0.1:${port}`;
}

describe('the client, against redis-server', () => {
  for (const [backend, create] of Object.entries({ node: nodeBackend, pure: pureBackend })) {
    testOn(create)(`pipelines, and reads every kind of reply, on ${backend}`, async () => {
      using redis = new RedisClient(await startRedis());
      const counts = Array.from({ length: 10_000 }, (_, index) => index + 1);
      expect(await all(counts.map(() => redis.call('INCR', 'n')))).toEqual(counts);

      const blob = new Uint8Array(randomBytes(4 << 20));
      const stored = redis.call('SET', 'blob\r\n', blob);
      await redis.drained();
      expect(await stored).toBe('OK');
      expect(Buffer.compare(await redis.call('GET', 'blob\r\n'), blob)).toBe(0);

      expect(await redis.call('INCRBY', 'big', '9007199254740993')).toBe(9007199254740993n);
      expect(await redis.call('EVAL', "return {1, {'', {}}, false}", 0)).toEqual([1, [toBytes(''), []], null]);
      expect(await redis.call('BLPOP', 'empty', 0.01)).toBe(null);
      await expect(redis.call('LPUSH', 'n', 1)).rejects.toThrow(/^WRONGTYPE/);
      await expect(redis.call('NOPE', Uint8Array.of(0xff))).rejects.toThrow(/^ERR unknown command/);
      expect(await redis.call('PING')).toBe('PONG');
    });
  }

  test('works in a blocking script', async () => {
    const script = `
      import { RedisClient } from './examples/dist/redis/client.js';
      const redis = new RedisClient('${await startRedis()}');
      console.log(redis.call('INCRBY', 'n', 20).recv(), redis.call('INCRBY', 'n', 22).recv());`;
    expect(await program(script, { backend: 'pure' }).done).toMatchObject({ code: 0, stdout: '20 42\n' });
  });
});

describe.each(['node', 'pure'])('the server on %s', (backend) => {
  async function serve() {
    const server = example('redis', ['serve', '0'], { backend });
    const [, port] = await server.printed(/-p (\d+)\n/);
    return async (tool, args, input = undefined) => {
      const { child, done } = start(tool, ['-h', '127.0.0.1', '-p', port, ...args]);
      // Even an empty write fails with EPIPE if a tool that reads no input has already exited.
      child.stdin.end(input);
      const { code, stdout, stderr } = await done;
      expect({ code, stderr }).toEqual({ code: 0, stderr: '' });
      return stdout;
    };
  }

  test('serves redis-cli', async () => {
    const run = await serve();
    expect(await run('redis-cli', ['-x', 'SET', 'k'], Buffer.of(0, 13, 10, 255))).toBe('OK\n');
    expect(await run('redis-cli', ['--no-raw'], 'GET k\nGET none\n')).toBe('"\\x00\\r\\n\\xff"\n(nil)\n');
    expect(await run('redis-cli', ['--pipe'], 'INCR n\r\n'.repeat(5000))).toContain('errors: 0, replies: 5000');
    expect(await run('redis-cli', [], 'GET n\nDBSIZE\n')).toBe('5000\n2\n');
  });

  test('serves redis-benchmark, and counts each of its commands', async () => {
    const run = await serve();
    const table = await run('redis-benchmark', '-t ping,set,get,incr -n 4000 -c 20 -P 10 --csv'.split(' '));
    expect(table.match(/^"[A-Z_]+"/gm)).toEqual(['"PING_INLINE"', '"PING_MBULK"', '"SET"', '"GET"', '"INCR"']);
    expect(await run('redis-cli', ['GET', 'counter:__rand_int__'])).toBe('4000\n');
  });
});
