import { timer } from '@anyevent/core';
import type { Disk } from '../../disk/disk.js';
import { NativePromise } from '../base/native-promise.js';
import type { NodeProcess } from '../base/node-process.js';
import { cancellation, pendingJob } from '../pool/abandoned.js';
import { isSimulated } from './descriptors.js';
import { mountsOf } from './mounts.js';
import type { Path } from './raw-paths.js';

/** A file operation. It yields between its system calls, which is where time passes and where a fault can land. */
export type Operation<T = unknown> = Generator<void, T, void>;

export type Done = (error: unknown, ...results: unknown[]) => void;

/** Returns an operation that makes a single system call. */
export function* single<T>(call: () => T): Operation<T> {
  yield* [];
  return call();
}

export function runSync<T>(operation: Operation<T>): T {
  for (;;) {
    const step = operation.next();
    if (step.done) return step.value;
  }
}

/**
 * Runs an operation asynchronously. Each system call takes the latency of `disk`, and has its effect halfway through,
 * so a crash can come after the effect and before the callback. Without `disk`, the operation takes no virtual time.
 */
export function runAsync(proc: NodeProcess, disk: Disk | undefined, operation: Operation, done: Done): void {
  const finish = pendingJob(proc, () => done(cancellation(proc)));
  const deliver = proc.callback('poll', (...outcome: Parameters<Done>) => finish(() => done(...outcome)));
  const advance = (): (() => void) => {
    try {
      const step = disk ? operation.next() : { done: true, value: runSync(operation) };
      return step.done ? () => deliver(null, step.value) : startCall;
    } catch (error) {
      return () => deliver(error);
    }
  };
  const startCall = (): void => {
    const half = (disk as Disk).drawLatency() / 2;
    proc.inside(() => timer(half, () => void timer(half, advance())));
  };
  if (disk) startCall();
  else proc.later('poll', () => advance()());
}

export function runPromised<T>(proc: NodeProcess, disk: Disk | undefined, operation: Operation<T>): Promise<T> {
  return new NativePromise((resolve, reject) =>
    runAsync(proc, disk, operation, (error, result) => (error ? reject(error) : resolve(result as T))),
  );
}

/** Returns the disk whose latency an operation on these paths or descriptors takes. The real disk has none. */
export function diskFor(proc: NodeProcess, files: readonly (Path | number)[]): Disk | undefined {
  const isOnVolume = (file: Path | number): boolean | undefined =>
    typeof file === 'number' ? isSimulated(file) : mountsOf(proc)?.reachesVolume(file);
  return files.some(isOnVolume) ? proc.host.devices.disk : undefined;
}
