import crypto from 'node:crypto';
import { NativePromise } from '../base/native-promise.js';
import type { NodeProcess } from '../base/node-process.js';
import { methodsOf, type Real, route } from '../base/patch.js';
import { awaitInOrder } from './jobs.js';

/** The functions that use the thread pool when they are given a callback. Not every version of Node has them all. */
const WITH_CALLBACK = [
  'argon2',
  'checkPrime',
  'decapsulate',
  'diffieHellman',
  'encapsulate',
  'generateKey',
  'generateKeyPair',
  'generatePrime',
  'hkdf',
  'pbkdf2',
  'scrypt',
  'sign',
  'verify',
];

export function simulateCryptoJobs(): void {
  for (const name of WITH_CALLBACK) if (name in crypto) route(crypto, name, withCallback);
  const subtle: object = Object.getPrototypeOf(crypto.webcrypto.subtle);
  for (const name of methodsOf(subtle)) {
    route(subtle, name, (proc, real, ...args: unknown[]) =>
      awaitInOrder(proc, () => real(...args) as Promise<unknown>),
    );
  }
}

function withCallback(proc: NodeProcess, real: Real, ...args: unknown[]): unknown {
  const callback = args.at(-1);
  if (typeof callback !== 'function') return real(...args);
  const start = (): Promise<unknown[]> => {
    let finish: (outcome: unknown[]) => void;
    const finished = new NativePromise<unknown[]>((resolve) => {
      finish = resolve;
    });
    // The call is outside the promise, so that bad arguments throw synchronously.
    real(...args.slice(0, -1), (...outcome: unknown[]) => finish(outcome));
    return finished;
  };
  const deliver = (outcome: unknown[]): void => proc.guard(() => callback(...outcome));
  void awaitInOrder(proc, start).then(deliver, (error) => deliver([error]));
  return undefined;
}
