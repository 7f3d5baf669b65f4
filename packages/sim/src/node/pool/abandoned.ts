// A library can count its thread-pool jobs in a module variable, as `ws` does to limit compression. If a stopped
// machine's jobs never called back, that count would never fall, and later runs would wait for ever. So those jobs
// call back when the next run starts. By then they cannot affect their own run, and their machine can do no I/O.
import { AsyncResource } from 'node:async_hooks';
import { AnyEventError } from '@anyevent/core/backend';
import type { NodeProcess } from '../base/node-process.js';

/** A callback may start another job, which calls back at once. This limit for each run ends a loop that always does. */
const MAX_FOLLOW_UPS = 10_000;

interface RunJobs {
  state: 'running' | 'over' | 'released';
  /** Each function ends one job that has not called back. */
  readonly pending: Set<() => void>;
  followUps: number;
}

const jobsByRun = new WeakMap<object, RunJobs>();
const runsWithJobs = new Set<RunJobs>();

/** Called for each new process. The first process of a run is the scenario's, which lasts until the run is over. */
export function trackJobs(proc: NodeProcess): void {
  if (jobsByRun.has(proc.run)) return;
  releaseEarlierRuns();
  const jobs: RunJobs = { state: 'running', pending: new Set(), followUps: 0 };
  jobsByRun.set(proc.run, jobs);
  proc.onExit(() => {
    jobs.state = 'over';
  });
}

function releaseEarlierRuns(): void {
  for (const jobs of runsWithJobs) {
    if (jobs.state === 'running') continue;
    jobs.state = 'released';
    for (const release of jobs.pending) process.nextTick(release);
    jobs.pending.clear();
    runsWithJobs.delete(jobs);
  }
}

/**
 * Records a job, and returns the function through which it must deliver its outcome. If the machine stops before
 * that, `abandon` is called when the next run starts.
 */
export function pendingJob(proc: NodeProcess, abandon: () => void): (deliver: () => void) => void {
  const jobs = jobsByRun.get(proc.run) as RunJobs;
  const context = new AsyncResource('AnyEvent');
  const release = (): void => context.runInAsyncScope(() => proc.guard(abandon));
  if (jobs.state !== 'released') {
    jobs.pending.add(release);
    runsWithJobs.add(jobs);
  } else if (++jobs.followUps <= MAX_FOLLOW_UPS) {
    process.nextTick(release);
  }
  return (deliver) => {
    jobs.pending.delete(release);
    if (jobs.pending.size === 0) runsWithJobs.delete(jobs);
    deliver();
  };
}

export function cancellation(proc: NodeProcess): AnyEventError {
  return new AnyEventError('ECANCELED', `the machine ${proc.machine.name} stopped before this job finished`);
}
