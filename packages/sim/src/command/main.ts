// The command `anyevent-sim`, which runs a search on several cores.
import { mkdtempSync, rmSync } from 'node:fs';
import { constants, tmpdir } from 'node:os';
import { join } from 'node:path';
import { statusLine } from '#host/system';
import { COVERAGE_FOLDER } from '../explore/coverage.js';
import { type Invocation, parseArguments, USAGE } from './arguments.js';
import { describeCoverage, formatDuration, readCoverage } from './totals.js';
import { Worker } from './worker.js';

const UPDATE_INTERVAL = 250;
/** The workers have process groups of their own, so a terminal's signals reach them only through this process. */
const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGQUIT'] as const;

type Outcome =
  | { readonly kind: 'passed' }
  | { readonly kind: 'failed'; readonly worker: Worker; readonly reason: string }
  | { readonly kind: 'interrupted'; readonly signal: (typeof SIGNALS)[number] };

const interruption = new Promise<Outcome>((resolve) => {
  for (const signal of SIGNALS) process.on(signal, () => resolve({ kind: 'interrupted', signal }));
});

function waitForWorkers(workers: readonly Worker[]): Promise<Outcome> {
  return new Promise((resolve, reject) => {
    const results = workers.map(async (worker) => {
      const reason = await worker.finished;
      if (reason) resolve({ kind: 'failed', worker, reason });
    });
    Promise.all(results).then(() => resolve({ kind: 'passed' }), reject);
  });
}

/** Shows the progress on a terminal, and returns the function that stops doing so. */
function showProgress(folder: string): () => void {
  const line = statusLine();
  if (!line) return () => {};
  const named = new Set<number>();
  const timer = setInterval(() => {
    const searches = readCoverage(folder);
    for (const { failingSeed } of searches) {
      if (failingSeed === undefined || named.has(failingSeed)) continue;
      named.add(failingSeed);
      line.print(`anyevent-sim: seed ${failingSeed} fails`);
    }
    line.show(`${formatDuration(performance.now())}: ${describeCoverage(searches)}`);
  }, UPDATE_INTERVAL);
  return () => {
    clearInterval(timer);
    line.clear();
  };
}

/** Returns when the workers have an outcome and all of their processes have been stopped. */
async function runWorkers({ command, workers: variables }: Invocation, folder: string): Promise<Outcome> {
  const workers: Worker[] = [];
  const stopProgress = showProgress(folder);
  try {
    for (const own of variables) {
      const env = { ...process.env, ...own, [COVERAGE_FOLDER]: folder };
      workers.push(new Worker(command, env, join(folder, `${workers.length}.log`)));
    }
    return await Promise.race([waitForWorkers(workers), interruption]);
  } catch (cause) {
    throw new Error(`cannot run ${JSON.stringify(command[0])}: ${(cause as Error).message}`, { cause });
  } finally {
    stopProgress();
    await Promise.all(workers.map((worker) => worker.stop()));
  }
}

/** Prints the outcome, and returns the exit code. */
async function report(outcome: Outcome, { workers }: Invocation, folder: string): Promise<number> {
  const searches = readCoverage(folder);
  const covered = describeCoverage(searches);
  if (outcome.kind === 'failed') {
    await outcome.worker.printOutput();
    console.error(
      `\nanyevent-sim: the worker for shard ${outcome.worker.shard} ${outcome.reason}. Until then, ${covered}.`,
    );
    return 1;
  }
  if (outcome.kind === 'interrupted') {
    console.error(`anyevent-sim: stopped by ${outcome.signal}. Until then, ${covered}.`);
    return 128 + constants.signals[outcome.signal];
  }
  if (searches.length === 0) {
    console.error('anyevent-sim: the command explored nothing. It must call explore(), and pass its environment on.');
    return 1;
  }
  const where = workers.length === 1 ? '1 worker' : `${workers.length} workers`;
  console.log(`anyevent-sim: ${covered}, in ${formatDuration(performance.now())} on ${where}.`);
  return 0;
}

async function main(): Promise<number> {
  const invocation = parseArguments(process.argv.slice(2), process.env);
  if (invocation === 'help') {
    console.log(USAGE);
    return 0;
  }
  const folder = mkdtempSync(join(tmpdir(), 'anyevent-sim-'));
  try {
    return await report(await runWorkers(invocation, folder), invocation, folder);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

process.exitCode = await main().catch((error: Error) => {
  console.error(`anyevent-sim: ${error.message}\nRun "anyevent-sim --help" for the usage.`);
  return 2;
});
