import { getSystemErrorMap } from 'node:util';
import { type Path, textOf } from './raw-paths.js';

const DETAILS = new Map([...getSystemErrorMap()].map(([errno, [code, text]]) => [code, { errno, text }]));

/** The failure of a system call. `labelled` turns it into the error that node:fs would throw. */
class Failure {
  readonly code: string;
  /** Tells the user what to do, where the failure is the simulator's own. */
  readonly advice: string | undefined;

  constructor(code: string, advice?: string) {
    this.code = code;
    this.advice = advice;
  }
}

export function fail(code: string, advice?: string): never {
  throw new Failure(code, advice);
}

/** Remembers the failure behind each error, so that an outer call can label it again. */
const failures = new WeakMap<object, Failure>();

/** Returns the failure behind an error of a system call. Other errors, such as those for bad arguments, have none. */
export function failureOf(error: unknown): Failure | undefined {
  if (error instanceof Failure) return error;
  const { code, syscall } = Object(error) as NodeJS.ErrnoException;
  return syscall && code && DETAILS.has(code) ? (failures.get(error as object) ?? new Failure(code)) : undefined;
}

/** Returns `error` as an error of `syscall` on these paths, if it is the failure of a system call. */
export function label(error: unknown, syscall: string, paths: readonly Path[]): unknown {
  const failure = failureOf(error);
  const details = failure && DETAILS.get(failure.code);
  if (!failure || !details) return error;
  const { code, advice } = failure;
  const [path, dest] = paths.map(textOf);
  const where = (path === undefined ? '' : ` '${path}'`) + (dest === undefined ? '' : ` -> '${dest}'`);
  const labelled = Object.assign(
    new Error(`${code}: ${details.text}, ${syscall}${where}${advice ? `. ${advice}` : ''}`),
    { errno: details.errno, code, syscall },
    path !== undefined && { path },
    dest !== undefined && { dest },
  );
  failures.set(labelled, failure);
  return labelled;
}

/** Runs `body`, and reports its failure as one of `syscall` on these paths. */
export function labelled<T>(syscall: string, paths: readonly Path[], body: () => T): T {
  try {
    return body();
  } catch (error) {
    throw label(error, syscall, paths);
  }
}

/** Runs `body`, and ignores the failure of its system call. An error for a bad argument is still thrown. */
export function ignoringFailure(body: () => unknown): void {
  try {
    body();
  } catch (error) {
    if (!failureOf(error)) throw error;
  }
}
