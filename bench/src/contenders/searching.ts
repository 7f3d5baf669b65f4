// Measures the wall time of anyevent-sim for each seed that it covers, including the start of its workers.
import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { type Contender, wallNow } from '../measure.js';

const COMMAND = fileURLToPath(new URL('bin/anyevent-sim.js', import.meta.resolve('@anyevent/sim/package.json')));
const SCRIPT = fileURLToPath(new URL('../scripts/search.js', import.meta.url));

const measureSearch =
  (workers: number): Contender =>
  async () => {
    const args = [COMMAND, '--workers', `${workers}`, '--for', '20s', '--', process.execPath, SCRIPT];
    const start = wallNow();
    const summary = execFileSync(process.execPath, args, { encoding: 'utf8' });
    const seeds = /(\d+) seeds passed/.exec(summary)?.[1];
    if (!seeds) throw new Error(`anyevent-sim printed no count of seeds: ${summary}`);
    return { cost: (wallNow() - start) / Number(seeds) };
  };

export const oneWorker = measureSearch(1);
export const twoWorkers = measureSearch(2);
