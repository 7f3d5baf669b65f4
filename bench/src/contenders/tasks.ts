import { all, type CondVar, condvar, coroutine, type Future, semaphore, sleep, taskGroup } from '@anyevent/core';
import * as effection from 'effection';
import pLimit from 'p-limit';
import { type Contender, check, costOf } from '../measure.js';

/** Each side has this many tasks waiting, and wakes them all from one immediate, so that the loop's turn is shared. */
const WAITERS = 1000;
const WAITS = 4_000_000;

async function wakeInRounds(count: number, wake: (index: number) => void): Promise<void> {
  for (let round = 0; round < count / WAITERS; round++) {
    await new Promise(setImmediate);
    for (let index = 0; index < WAITERS; index++) wake(index);
  }
}

const total = (sums: number[]): number => sums.reduce((a, b) => a + b);

export const wait: Contender = () =>
  costOf(WAITS, async (count) => {
    const pending: CondVar<number>[] = [];
    const waiters = Array.from({ length: WAITERS }, (_, index) =>
      coroutine(function* () {
        let sum = 0;
        for (let left = count / WAITERS; left > 0; left--) {
          const next = condvar<number>();
          pending[index] = next;
          sum += yield* next;
        }
        return sum;
      }),
    );
    await wakeInRounds(count, (index) => pending[index]?.send(1));
    check('the sum', total(await all(waiters)), count);
  });

export const waitPromise: Contender = () =>
  costOf(WAITS, async (count) => {
    const pending: ((value: number) => void)[] = [];
    const waiters = Array.from({ length: WAITERS }, async (_, index) => {
      let sum = 0;
      for (let left = count / WAITERS; left > 0; left--) {
        sum += await new Promise<number>((resolve) => {
          pending[index] = resolve;
        });
      }
      return sum;
    });
    await wakeInRounds(count, (index) => pending[index]?.(1));
    check('the sum', total(await Promise.all(waiters)), count);
  });

const TASKS = 100_000;
const HOUR = 3_600_000;

/** Each task sleeps, and has a `finally`. */
export const group: Contender = () =>
  costOf(TASKS, async (count) => {
    let cleanedUp = 0;
    await taskGroup(function* (tasks) {
      for (let started = 0; started < count; started++) {
        tasks.start(function* () {
          try {
            yield* sleep(HOUR);
          } finally {
            cleanedUp++;
          }
        });
      }
      yield* sleep(0);
      tasks.cancelTasks();
    });
    check('the clean-ups', cleanedUp, count);
  });

export const groupEffection: Contender = () =>
  costOf(TASKS, async (count) => {
    let cleanedUp = 0;
    await effection.run(function* () {
      for (let started = 0; started < count; started++) {
        yield* effection.spawn(function* () {
          try {
            yield* effection.sleep(HOUR);
          } finally {
            cleanedUp++;
          }
        });
      }
      yield* effection.sleep(0);
    });
    check('the clean-ups', cleanedUp, count);
  });

const CONCURRENCY = 16;

/** All the jobs are queued at once, and each waits for an immediate. */
export const limited: Contender = () =>
  costOf(TASKS, async (count) => {
    const permits = semaphore(CONCURRENCY);
    const job = (): Future<number> => {
      const done = condvar<number>();
      setImmediate(() => done.send(1));
      return done;
    };
    check('the sum', total(await all(Array.from({ length: count }, () => permits.run(job)))), count);
  });

export const limitedLibrary: Contender = () =>
  costOf(TASKS, async (count) => {
    const limit = pLimit(CONCURRENCY);
    const job = (): Promise<number> => new Promise((resolve) => setImmediate(resolve, 1));
    check('the sum', total(await Promise.all(Array.from({ length: count }, () => limit(job)))), count);
  });
