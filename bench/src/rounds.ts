import { execFileSync, spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import type { Case } from './cases.js';
import type { Figures } from './measure.js';

export interface Summary {
  median: number;
  /** Half the range, as a share of the median. */
  spread: number;
}

export interface Result {
  row: Case;
  ours: Summary;
  peer?: Summary & { label: string; ratio: number };
}

export interface Settings {
  rounds: number;
  /** The command prefix from `pinning`. */
  pin: string[];
  /** The Node program for both sides of the cases that need uWS. */
  uwsNode: string;
}

interface Job {
  contender: string;
  node: string;
  runs: Figures[];
}

/** Returns the command prefix that pins a process and its children to one core, or [] if `taskset` is missing. */
export function pinning(): string[] {
  const core = /list: (\d+)/.exec(
    spawnSync('taskset', ['-cp', String(process.pid)], { encoding: 'utf8' }).stdout ?? '',
  )?.[1];
  return core ? ['taskset', '-c', core] : [];
}

function runOnce({ contender, node }: Job, pin: string[]): Figures {
  // A young heap that may grow to 48 MiB would hide the resident size of a few thousand connections.
  const flags = /^echo\/.*memory/i.test(contender) ? ['--max-semi-space-size=1'] : [];
  const args = ['--expose-gc', ...flags, fileURLToPath(new URL('contender.js', import.meta.url)), contender];
  const env = { ...process.env, ANYEVENT_BACKEND: 'node', ANYEVENT_STRICT: '', no_proxy: '*' };
  // These contenders are measured in wall time, and their threads are meant to run side by side.
  const unpinned = /^(blocking|threads|starting|searching)\/|^service\/findAndShrink$/.test(contender);
  const [command = '', ...rest] = [...(unpinned ? [] : pin), node, ...args];
  return JSON.parse(execFileSync(command, rest, { env, encoding: 'utf8', timeout: 600_000 }));
}

function summarize(runs: Figures[], figure = 'cost'): Summary {
  const sorted = runs.map((run) => run[figure] as number).sort((a, b) => a - b);
  const at = (index: number): number => sorted.at(index) as number;
  const median = (at((sorted.length - 1) >> 1) + at(sorted.length >> 1)) / 2;
  return { median, spread: (at(-1) - at(0)) / 2 / Math.abs(median) };
}

/** Runs every contender once in each round, in the opposite order every other time, so that drift favours nobody. */
export function runCases(cases: readonly Case[], { rounds, pin, uwsNode }: Settings): Result[] {
  const jobs: Job[] = [];
  const jobOf = (row: Case, contender: string): Job => {
    const node = row.needs === 'uws' ? uwsNode : process.execPath;
    const job = jobs.find((each) => each.contender === contender && each.node === node) ?? {
      contender,
      node,
      runs: [],
    };
    if (!jobs.includes(job)) jobs.push(job);
    return job;
  };
  for (const row of cases) for (const contender of [row.ours, ...Object.values(row.peers)]) jobOf(row, contender);
  for (let round = 1; round <= rounds; round++) {
    for (const [index, job] of (round % 2 ? jobs : jobs.toReversed()).entries()) {
      const figures = runOnce(job, pin);
      console.error(
        `round ${round}/${rounds}, ${index + 1}/${jobs.length}: ${job.contender} ${JSON.stringify(figures)}`,
      );
      job.runs.push(figures);
    }
  }
  return cases.map((row) => {
    const summaryOf = (contender: string): Summary => summarize(jobOf(row, contender).runs, row.figure);
    const ours = summaryOf(row.ours);
    const peers = Object.entries(row.peers).map(([label, contender]) => ({ label, ...summaryOf(contender) }));
    const [best] = peers.sort((a, b) => a.median - b.median);
    return best ? { row, ours, peer: { ...best, ratio: best.median / ours.median } } : { row, ours };
  });
}
