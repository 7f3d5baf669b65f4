import net from 'node:net';
import { text as readAll } from 'node:stream/consumers';
import { all, Handle, sleep, socketPair } from '@anyevent/core';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { testOnNode } from '../../test/support/backends.js';
import { example } from '../../test/support/example.js';
import { listen, text } from '../../test/support/peers.js';
import { RedisClient } from '../dist/redis/client.js';
import { RedisError, resp } from '../dist/redis/resp.js';
import { redisServer } from '../dist/redis/server.js';

describe.each(['node', 'pure'])('the redis command on %s', (backend) => {
  test('talks to its own server', async () => {
    const { code, stdout, stderr } = await example('redis', [], { backend }).done;
    expect({ code, stderr }).toEqual({ code: 0, stderr: '' });
    expect(stdout).toContain('1 to 1000\nGET greeting: "hello\\r\\nworld"\n');
  });

  test('serves another process', async () => {
    const [, port] = await example('redis', ['serve', '0'], { backend }).printed(/-p (\d+)\n/);
    const call = (...words) => example('redis', ['call', `127.0.0.1:${port}`, ...words], { backend }).done;
    expect(await call('INCR', 'n')).toMatchObject({ code: 0, stdout: '1\n' });
    expect(await call('NOPE')).toMatchObject({ code: 1, stderr: "ERR unknown command 'NOPE'\n" });
  });
});

testOnNode('resp reads what it wrote, however the stream is cut', async () => {
  const status = fc.string();
  const { value } = fc.letrec((tie) => ({
    value: fc.oneof(
      { maxDepth: 3 },
      fc.oneof(status, fc.uint8Array(), fc.maxSafeInteger(), fc.constantFrom(null, 2n ** 63n - 1n, -(2n ** 63n))),
      status.map((message) => new RedisError(message)),
      fc.array(tie('value'), { maxLength: 4 }),
    ),
  }));
  const roundTrip = async (sent, capacity) => {
    const [writer, reader] = socketPair({ capacity }).map((stream) => new Handle({ stream }));
    writer.pushWrite(resp, sent);
    expect(await reader.read(resp)).toEqual(sent);
    for (const handle of [writer, reader]) handle.destroy();
  };
  await fc.assert(fc.asyncProperty(value, fc.integer({ min: 1, max: 20 }), roundTrip), { seed: 1, numRuns: 100 });
});

testOnNode('the client keeps binary keys apart, and an error fails only its own call', async () => {
  using server = await redisServer();
  using redis = new RedisClient(server.address);
  const keys = Array.from({ length: 256 }, (_, byte) => Uint8Array.of(byte, 13, 10));
  const stored = all(keys.map((key) => redis.call('SET', key, key)));
  const refused = redis.call('INCR', keys[0]);
  expect(await all(keys.map((key) => redis.call('GET', key)))).toEqual(keys);
  await expect(refused).rejects.toThrow(RedisError);
  expect(new Set(await stored)).toEqual(new Set(['OK']));
});

testOnNode('the client ends the connection when a reply is late', async () => {
  using redis = new RedisClient(`127.0.0.1:${await listen(net.createServer())}`, 100);
  await expect(redis.call('PING')).rejects.toMatchObject({ code: 'ETIMEDOUT' });
  await expect(redis.call('PING')).rejects.toMatchObject({ code: 'ECANCELED' });
});

for (const [what, sent, expected] of [
  ['inline commands', 'ping\n\r\nSET k "a b"\r\nGET k\r\n', '+PONG\r\n+OK\r\n$3\r\na b\r\n'],
  ['keys', "SET a ''\nEXISTS a b\nDBSIZE\nDEL a a\nGET a\n", '+OK\r\n:1\r\n:1\r\n:1\r\n$-1\r\n'],
  ['a name with a line end', '*1\r\n$6\r\nx\r\n+OK\r\n', "-ERR unknown command 'x  +OK'\r\n"],
  ['a missing argument', 'GET\r\n', "-ERR wrong number of arguments for 'GET' command\r\n"],
  ['an overflow', 'SET n 9223372036854775807\nINCR n\n', '+OK\r\n-ERR value is not an integer or out of range\r\n'],
  ['a bad length', 'PING\r\n*x\r\nPING\r\n', '+PONG\r\n-ERR Protocol error: invalid length\r\n'],
  ['deep nesting', '*1\r\n'.repeat(10_000), '-ERR Protocol error: nested too deeply\r\n'],
]) {
  testOnNode(`the server answers ${what}`, async () => {
    using server = await redisServer();
    expect(await readAll(net.connect(server.address).end(sent))).toBe(expected);
  });
}

testOnNode('the server holds back the commands of a client that takes no replies', async () => {
  using server = await redisServer();
  using redis = new RedisClient(server.address);
  using greedy = new Handle({ connect: server.address });
  const [count, value] = [64, new Uint8Array(1 << 20)];
  await redis.call('SET', 'big', value);
  greedy.pushWrite('INCR n\r\nGET big\r\n'.repeat(count));
  while ((await redis.call('GET', 'n')) === null) await sleep(5);
  for (let turn = 0; turn < 2 * count; turn++) await redis.call('PING');
  expect(Number(text(await redis.call('GET', 'n')))).toBeLessThan(count);

  for (let n = 1; n <= count; n++) {
    expect(await greedy.read(resp)).toBe(n);
    expect(await greedy.read(resp)).toHaveLength(value.length);
  }
});
