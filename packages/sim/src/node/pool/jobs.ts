import { NativePromise } from '../base/native-promise.js';
import { type NodeProcess, outside } from '../base/node-process.js';
import { cancellation, pendingJob } from './abandoned.js';

/**
 * Calls `start` outside the simulation when no other job runs, and holds virtual time until it calls `done`. The
 * arguments of `done` then go to `deliver`, on the machine. The real duration of a job therefore changes nothing.
 */
export function runJob<Outcome extends unknown[]>(
  proc: NodeProcess,
  start: (done: (...outcome: Outcome) => void) => void,
  deliver: (...outcome: Outcome) => void,
  failed: (error: unknown) => void,
): void {
  const finish = pendingJob(proc, () => failed(cancellation(proc)));
  const resolve = proc.callback('poll', (outcome: Outcome) => finish(() => deliver(...outcome)));
  proc.host.doRealWork<Outcome>((reply) => void outside(() => start((...outcome) => reply.resolve(outcome))), {
    resolve,
    reject: proc.callback('poll', (error: unknown) => finish(() => failed(error))),
  });
}

/** Works like `runJob`, for a function that returns a promise. */
export function runPromisedJob<T>(proc: NodeProcess, start: () => Promise<T>): Promise<T> {
  return new NativePromise((resolve, reject) => {
    const begin = (done: (settle: () => void) => void): void =>
      void start().then(
        (value) => done(() => resolve(value)),
        (error) => done(() => reject(error)),
      );
    runJob(proc, begin, (settle) => settle(), reject);
  });
}

/** Starts work that has no side effects immediately, and delivers its result in order with the other jobs. */
export function awaitInOrder<T>(proc: NodeProcess, start: () => Promise<T>): Promise<T> {
  const result = outside(start);
  result.catch(() => {});
  return runPromisedJob(proc, () => result);
}
