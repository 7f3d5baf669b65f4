// Callbacks, promises, streams and FileHandles all end in the same few native functions, so those are what waits.
import fs from 'node:fs';
import { type Life, outside } from '../base/life.js';
import { methodsOf, type Real, route } from '../base/patch.js';
import { dirHandlePrototype, FileHandle, FSReqCallback, fileJobs, fsBinding } from '../base/private-api.js';
import type { NativeFileHandle, NativeRequest } from '../base/private-types.js';
import { runJob, runPromisedJob } from './jobs.js';

type Callback = (...outcome: unknown[]) => void;

const open = new WeakMap<NativeFileHandle, () => void>();

export function simulateFileJobs(): void {
  for (const name of methodsOf(fsBinding)) route(fsBinding, name, call);
  for (const name of ['read', 'close']) route(dirHandlePrototype, name, call);
  for (const { prototype } of fileJobs) route(prototype, 'run', runNativeJob);
  route(FileHandle.prototype, 'close', function (this: NativeFileHandle, life, real) {
    return runPromisedJob(life, () => {
      open.get(this)?.();
      return real() as Promise<void>;
    });
  });

  // Its native function is out of reach.
  route(fs.promises, 'opendir', (life, real, ...args: unknown[]) =>
    runPromisedJob(life, () => real(...args) as Promise<unknown>),
  );
  route(fs, 'opendir', (life, real, ...args: unknown[]) => {
    const callback = args.at(-1) as Callback;
    if (typeof callback !== 'function') return real(...args);
    return runJob(life, (done) => real(...args.slice(0, -1), done), callback, callback);
  });
}

/** A call is asynchronous if it has a request, or the mark that asks for a promise. */
function call(life: Life, real: Real, ...args: unknown[]): unknown {
  if (args.includes(fsBinding.kUsePromises)) {
    return runPromisedJob(life, () => (real(...args) as Promise<unknown>).then((result) => closeAtEnd(life, result)));
  }
  const request = args.find((arg) => arg instanceof FSReqCallback) as NativeRequest | undefined;
  if (!request) return real(...args);
  return runCallback(life, request, 'oncomplete', () => real(...args));
}

function runNativeJob(this: object, life: Life, real: Real): void {
  runCallback(life, this, 'ondone', () => {
    const refusal = real();
    if (refusal) throw refusal;
  });
}

/** For a job that calls the method `name` of `request` when it is done. */
function runCallback(life: Life, request: object, name: string, start: () => void): void {
  const callback: Callback = Reflect.get(request, name).bind(request);
  const begin = (done: Callback): void => {
    // The request was made on the machine, so it would call back there.
    Reflect.set(request, name, (...outcome: unknown[]) => outside(() => done(...outcome.map(keep))));
    start();
  };
  runJob(life, begin, callback, callback);
}

/** Every `stat` of the process leaves its result in the same array. */
function keep(value: unknown): unknown {
  return value instanceof Float64Array || value instanceof BigInt64Array ? value.slice() : value;
}

/** Node takes it for an error if an open FileHandle is collected, as after a crash it would be. */
function closeAtEnd(life: Life, result: unknown): unknown {
  if (!(result instanceof FileHandle)) return result;
  const close = (): void => void outside(() => result.fd >= 0 && result.close().catch(() => {}));
  open.set(result, life.atEnd(close));
  return result;
}
