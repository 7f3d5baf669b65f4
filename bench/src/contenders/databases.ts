// Measures the start of a simulated database server, with an empty cache and with one that another process has filled.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { postgres } from '@anyevent/sim/postgres';
import { redis } from '@anyevent/sim/redis';
import { type Contender, processTreeCpuNow } from '../measure.js';

const SERVERS = { postgres, redis };

function fillCache(name: string): void {
  const source = `const { ${name} } = await import(process.argv[1]); await (await ${name}()).close();`;
  execFileSync(process.execPath, ['--input-type=module', '-e', source, import.meta.resolve(`@anyevent/sim/${name}`)]);
}

const measureStart =
  (name: keyof typeof SERVERS, cached: boolean): Contender =>
  async () => {
    const cache = mkdtempSync(join(tmpdir(), 'anyevent-bench-'));
    process.env.XDG_CACHE_HOME = cache;
    try {
      if (cached) fillCache(name);
      const start = processTreeCpuNow();
      const server = await SERVERS[name]();
      const cost = processTreeCpuNow() - start;
      await server.close();
      return { cost };
    } finally {
      rmSync(cache, { recursive: true });
    }
  };

export const postgresFirst = measureStart('postgres', false);
export const postgresCached = measureStart('postgres', true);
export const redisFirst = measureStart('redis', false);
export const redisCached = measureStart('redis', true);
