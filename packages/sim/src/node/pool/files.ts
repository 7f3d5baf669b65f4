// Callbacks, promises, streams and FileHandles all end in the same few native functions, so those are patched.
import fs from 'node:fs';
import { type NodeProcess, outside } from '../base/node-process.js';
import { methodsOf, type Real, route } from '../base/patch.js';
import { dirHandlePrototype, FileHandle, FSReqCallback, fileJobs, fsBinding } from '../base/private-api.js';
import type { NativeFileHandle, NativeRequest } from '../base/private-types.js';
import { runJob, runPromisedJob } from './jobs.js';

type Callback = (...outcome: unknown[]) => void;

const open = new WeakMap<NativeFileHandle, () => void>();

const DESCRIPTOR_CALLS: Record<string, typeof call> = { open: openDescriptor, close: closeDescriptor };

export function simulateFileJobs(): void {
  for (const name of methodsOf(fsBinding)) route(fsBinding, name, DESCRIPTOR_CALLS[name] ?? call);
  for (const name of ['read', 'close']) route(dirHandlePrototype, name, call);
  for (const { prototype } of fileJobs) route(prototype, 'run', runNativeJob);
  route(FileHandle.prototype, 'close', function (this: NativeFileHandle, proc, real) {
    return runPromisedJob(proc, () => {
      open.get(this)?.();
      return real() as Promise<void>;
    });
  });

  // The native function behind `opendir` cannot be patched.
  route(fs.promises, 'opendir', (proc, real, ...args: unknown[]) =>
    runPromisedJob(proc, () => real(...args) as Promise<unknown>),
  );
  route(fs, 'opendir', (proc, real, ...args: unknown[]) => {
    const callback = args.at(-1) as Callback;
    if (typeof callback !== 'function') return real(...args);
    return runJob(proc, (done) => real(...args.slice(0, -1), done), callback, callback);
  });
}

/** A call is asynchronous if it has a request, or the symbol that asks for a promise. */
function call(proc: NodeProcess, real: Real, ...args: unknown[]): unknown {
  if (args.includes(fsBinding.kUsePromises)) {
    return runPromisedJob(proc, () => (real(...args) as Promise<unknown>).then((result) => closeOnExit(proc, result)));
  }
  const request = requestIn(args);
  return request ? runCallback(proc, request, 'oncomplete', () => real(...args)) : real(...args);
}

export function requestIn(args: unknown[]): NativeRequest | undefined {
  return args.find((arg) => arg instanceof FSReqCallback) as NativeRequest | undefined;
}

/** Closes the new descriptor if the machine stops before its callback has received it. */
function openDescriptor(proc: NodeProcess, real: Real, ...args: unknown[]): unknown {
  const request = requestIn(args);
  if (!request) return real(...args);
  const callback = (request.oncomplete as Callback).bind(request);
  let withdraw: (() => void) | undefined;
  const begin = (done: Callback): void => {
    request.oncomplete = (error: unknown, fd?: unknown) => {
      if (!error) withdraw = proc.onExit(() => closeQuietly(fd as number));
      outside(() => (error ? done(error) : done(null, fd)));
    };
    real(...args);
  };
  const deliver: Callback = (...outcome) => {
    withdraw?.();
    callback(...outcome);
  };
  return runJob(proc, begin, deliver, callback);
}

/** Closes the descriptor even if the machine stops before the job has begun. */
function closeDescriptor(proc: NodeProcess, real: Real, ...args: unknown[]): unknown {
  const request = requestIn(args);
  if (!request) return real(...args);
  // The descriptors of a dead process may be closed already, and their numbers in use again.
  const withdraw = proc.alive ? proc.onExit(() => closeQuietly(args[0] as number)) : undefined;
  return runCallback(proc, request, 'oncomplete', () => {
    withdraw?.();
    real(...args);
  });
}

export function closeQuietly(fd: number): void {
  try {
    outside(() => fs.closeSync(fd));
  } catch {
    // The machine has stopped, so no code can receive the error.
  }
}

function runNativeJob(this: object, proc: NodeProcess, real: Real): void {
  runCallback(proc, this, 'ondone', () => {
    const error = real();
    if (error) throw error;
  });
}

/** Runs a job that calls the method `name` of `request` when it is done. */
function runCallback(proc: NodeProcess, request: object, name: string, start: () => void): void {
  const callback: Callback = Reflect.get(request, name).bind(request);
  const begin = (done: Callback): void => {
    // The request was created on the machine, so without `outside` it would call back in the machine's context.
    Reflect.set(request, name, (...outcome: unknown[]) => outside(() => done(...outcome.map(copyStats))));
    start();
  };
  runJob(proc, begin, callback, callback);
}

/** Copies a `stat` result, because Node reuses one array for all of them. */
export function copyStats(value: unknown): unknown {
  return value instanceof Float64Array || value instanceof BigInt64Array ? value.slice() : value;
}

/** Node treats the collection of an open FileHandle as an error, so a crash closes the handle. */
function closeOnExit(proc: NodeProcess, result: unknown): unknown {
  if (!(result instanceof FileHandle)) return result;
  // The close is synchronous, because the thread pool would race with the jobs of other machines.
  const close = (): void => {
    const { fd } = result;
    if (fd < 0) return;
    outside(() => result.releaseFD());
    closeQuietly(fd);
  };
  open.set(result, proc.onExit(close));
  return result;
}
