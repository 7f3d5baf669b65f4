import { type Life, outside } from '../base/life.js';
import { cancellation, pendingJob } from './abandoned.js';

/**
 * Has `start` called in the real world, when no other job runs, and holds virtual time until it calls `done`. What it
 * passes then goes to `deliver`, on the machine. So how long a job takes changes nothing.
 */
export function runJob<Outcome extends unknown[]>(
  life: Life,
  start: (done: (...outcome: Outcome) => void) => void,
  deliver: (...outcome: Outcome) => void,
  failed: (error: unknown) => void,
): void {
  const finish = pendingJob(life, () => failed(cancellation(life)));
  const resolve = life.callback('poll', (outcome: Outcome) => finish(() => deliver(...outcome)));
  life.host.doRealWork<Outcome>((reply) => void outside(() => start((...outcome) => reply.resolve(outcome))), {
    resolve,
    reject: life.callback('poll', (error: unknown) => finish(() => failed(error))),
  });
}

/** `runJob` for a function that gives a promise. */
export function runPromisedJob<T>(life: Life, start: () => Promise<T>): Promise<T> {
  return new Promise((resolve, reject) => {
    const begin = (done: (settle: () => void) => void): void =>
      void start().then(
        (value) => done(() => resolve(value)),
        (error) => done(() => reject(error)),
      );
    runJob(life, begin, (settle) => settle(), reject);
  });
}

/** For work that touches nothing but its own result. It may run at once, and only its result waits in line. */
export function awaitInTurn<T>(life: Life, start: () => Promise<T>): Promise<T> {
  const result = outside(start);
  result.catch(() => {});
  return runPromisedJob(life, () => result);
}
