import assert from 'node:assert/strict';
import type { Sim } from '@anyevent/sim';
import { machineRequire } from '@anyevent/sim/node';
import { redisServer } from '../redis/server.js';

/** The part of ioredis that is used here. The old versions have no types of their own. */
interface Client {
  pipeline(commands: string[][]): { exec(): Promise<[error: Error | null, reply?: string][]> };
  on(event: 'error', listener: () => void): void;
}

const require = machineRequire(import.meta.url);

/** A command may fail while the network does. But if it has a reply, that must be its own. */
async function echo(redis: Client, words: string[]): Promise<void> {
  const pipeline = redis.pipeline(words.map((word) => ['echo', word]));
  const results = await pipeline.exec().catch(() => []);
  for (const [index, [error, reply]] of results.entries()) {
    assert(error || reply === words[index], `ECHO ${words[index]} got the reply "${reply}"`);
  }
}

/** Sends a pipeline every 20 ms with the package `name`, unchanged, under faults that know nothing of Redis. */
export function echoesWith(name: string): (sim: Sim) => Promise<void> {
  return async function echoes(sim) {
    sim.host('redis', () => redisServer({ host: '0.0.0.0', port: 6379 }));

    const Redis = require(name);
    // The ready check would send INFO, which this small server lacks.
    const redis: Client = new Redis({ host: 'redis', enableReadyCheck: false });
    redis.on('error', () => {});
    let round = 0;
    // Nothing awaits these calls, but an unhandled rejection fails the run.
    setInterval(() => echo(redis, [`tea-${++round}`, `milk-${round}`, `cake-${round}`]), 20);

    await sim.chaos({ machines: ['redis'], duration: 2000, every: 60 });
  };
}
