import { availableParallelism } from 'node:os';
import { parseArgs } from 'node:util';
import { parseShard, splitShard, WHOLE_SEARCH } from '../explore/shard.js';

export const USAGE = `Usage: anyevent-sim [options] -- COMMAND...

Runs a command that calls explore(), once on each core, and gives each worker different seeds.

  --workers N   The number of copies of the command. The default is the number of cores.
  --runs N      The number of seeds for each explore() call, in total over all workers and shards.
  --for TIME    The real time for each explore() call, such as 500ms, 30s, 10m or 2h.
                Without --runs, the number of seeds is then unlimited.
  --shard I/N   Runs only every Nth seed, starting with the Ith, for one machine of a CI matrix.
  --help        Prints this text.

The exit code is 0 if every worker passed, 1 if one failed or nothing called explore(), and 2 for a usage error.

Example: anyevent-sim --for 10m -- node test/bank.mjs`;

const MAX_WORKERS = 1024;
const UNITS: Readonly<Record<string, number>> = { ms: 1, s: 1000, m: 60_000, h: 3_600_000 };

export interface Invocation {
  readonly command: readonly [file: string, ...args: string[]];
  /** The variables to add to each worker's environment. */
  readonly workers: readonly Readonly<Record<string, string>>[];
}

/** Throws for a usage error. */
export function parseArguments(args: readonly string[], env: NodeJS.ProcessEnv): Invocation | 'help' {
  const separator = args.includes('--') ? args.indexOf('--') : args.length;
  const text = { type: 'string' } as const;
  const { values, positionals } = parseArgs({
    args: args.slice(0, separator),
    options: { workers: text, runs: text, for: text, shard: text, help: { type: 'boolean', short: 'h' } },
    allowPositionals: true,
  });
  if (values.help) return 'help';
  const [file, ...rest] = args.slice(separator + 1);
  if (!file || positionals.length > 0)
    throw new Error('put the command after "--", as in: anyevent-sim -- node test.mjs');

  const shared: Record<string, string> = {};
  if (values.for !== undefined) {
    shared.ANYEVENT_BUDGET = `${parseDuration(values.for)}`;
    shared.ANYEVENT_RUNS = 'Infinity';
  }
  if (values.runs !== undefined) shared.ANYEVENT_RUNS = `${parseCount('--runs', values.runs, Number.MAX_SAFE_INTEGER)}`;

  const inherited = env.ANYEVENT_SHARD?.trim();
  let shard = WHOLE_SEARCH;
  if (values.shard !== undefined) shard = parseShard('--shard', values.shard);
  else if (inherited) shard = parseShard('ANYEVENT_SHARD', inherited);

  const wanted =
    values.workers === undefined ? availableParallelism() : parseCount('--workers', values.workers, MAX_WORKERS);
  // ANYEVENT_SEED overrides the shard, so every further worker would only repeat that seed.
  const shards = splitShard(shard, env.ANYEVENT_SEED?.trim() ? 1 : wanted);
  return {
    command: [file, ...rest],
    workers: shards.map(({ index, count }) => ({ ...shared, ANYEVENT_SHARD: `${index}/${count}` })),
  };
}

function parseCount(flag: string, text: string, max: number): number {
  const count = /^\d+$/.test(text) ? Number(text) : 0;
  if (count >= 1 && count <= max) return count;
  throw new RangeError(`${flag} must be an integer from 1 to ${max}, not ${JSON.stringify(text)}`);
}

function parseDuration(text: string): number {
  const [, amount, unit = ''] = /^(\d+(?:\.\d+)?)(ms|s|m|h)$/.exec(text) ?? [];
  const ms = Math.ceil(Number(amount) * (UNITS[unit] ?? 0));
  if (ms > 0 && Number.isSafeInteger(ms)) return ms;
  throw new RangeError(`--for must be a time with a unit, such as 500ms, 30s, 10m or 2h, not ${JSON.stringify(text)}`);
}
