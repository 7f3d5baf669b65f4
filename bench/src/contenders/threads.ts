// Measures the wall time of sequential calls to a trivial function in another thread.
import { fileURLToPath } from 'node:url';
import { pureBackend } from '@anyevent/backend-pure';
import { threadPool, useBackend } from '@anyevent/core';
import { Piscina } from 'piscina';
import { createSyncFn } from 'synckit';
import { type Contender, check, costOf, wallNow } from '../measure.js';

type Job = typeof import('./threads-job.js');

const JOB = new URL('threads-job.js', import.meta.url);
const CALLS = 20_000;

function measureAwaited(create: () => (value: number) => PromiseLike<number>): Contender {
  return () => {
    const call = create();
    const run = async (count: number): Promise<void> => {
      for (let done = 0; done < count; done++) check('the result', await call(done), done + 1);
    };
    return costOf(CALLS, run, wallNow);
  };
}

function measureBlocking(create: () => (value: number) => number): Contender {
  return () => {
    const call = create();
    const run = (count: number): void => {
      for (let done = 0; done < count; done++) check('the result', call(done), done + 1);
    };
    return costOf(CALLS, run, wallNow);
  };
}

export const awaited = measureAwaited(() => {
  const pool = threadPool<Job>(JOB, { size: 1 });
  return (value) => pool.call('default', value);
});

export const awaitedPiscina = measureAwaited(() => {
  const pool = new Piscina({ filename: JOB.href, minThreads: 1, maxThreads: 1 });
  return (value) => pool.run(value);
});

export const blocked = measureBlocking(() => {
  useBackend(pureBackend());
  const pool = threadPool<Job>(JOB, { size: 1 });
  return (value) => pool.call('default', value).recv();
});

export const blockedSynckit = measureBlocking(() =>
  createSyncFn<Job['default']>(fileURLToPath(new URL('threads-synckit.js', import.meta.url))),
);
