import { all, parseHostPort } from '@anyevent/core';
import { command, printable } from '../command.js';
import { RedisClient } from './client.js';
import type { Value } from './resp.js';
import { redisServer } from './server.js';

const USAGE = `Usage: npm run example:redis -- [serve PORT | call HOST[:PORT] COMMAND [ARGUMENT...]]

  serve  runs the server on loopback, for redis-cli and redis-benchmark; port 0 is any free one
  call   sends one command to any Redis server

With no argument, the client pipelines commands to a server of its own.`;

function format(value: Value): string {
  if (Array.isArray(value)) return `[${value.map(format).join(', ')}]`;
  return printable(value instanceof Uint8Array ? JSON.stringify(new TextDecoder().decode(value)) : String(value));
}

async function serve(port: string): Promise<void> {
  const { address } = await redisServer({ port });
  console.log(`Listening. Try: redis-cli -h ${address.host} -p ${address.port}`);
}

async function call(address: string, [name, ...args]: string[]): Promise<void> {
  const server = parseHostPort(address, 6379);
  if (!server || name === undefined) throw new Error(USAGE);
  using redis = new RedisClient(server);
  console.log(format(await redis.call(name, ...args)));
}

async function demo(): Promise<void> {
  using server = await redisServer();
  using redis = new RedisClient(server.address);
  console.log('SET greeting:', format(await redis.call('SET', 'greeting', 'hello\r\nworld')));
  const counts = await all(Array.from({ length: 1000 }, () => redis.call('INCR', 'visits')));
  console.log(`INCR visits, ${counts.length} times in one pipeline: ${counts[0]} to ${counts.at(-1)}`);
  console.log('GET greeting:', format(await redis.call('GET', 'greeting')));
}

await command(USAGE, async ([mode, address, ...words]) => {
  if (mode === undefined) await demo();
  else if (mode === 'serve' && address) await serve(address);
  else if (mode === 'call' && address) await call(address, words);
  else throw new Error(USAGE);
});
