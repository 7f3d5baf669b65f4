import { AnyEventError } from '@anyevent/core';

/** A backend broke a rule. */
class ConformanceError extends Error {
  override readonly name = 'ConformanceError';
}

export function ensure(condition: unknown, problem: string): asserts condition {
  if (!condition) throw new ConformanceError(problem);
}

/** Compares plain data, ignoring the order of object keys. */
export function equal(actual: unknown, expected: unknown, what: string): void {
  ensure(show(actual) === show(expected), `${what}: expected ${show(expected)}, but got ${show(actual)}`);
}

export function equalBytes(actual: Uint8Array, expected: Uint8Array, what: string): void {
  ensure(actual.length === expected.length, `${what}: expected ${expected.length} bytes, but got ${actual.length}`);
  let index = 0;
  while (index < actual.length && actual[index] === expected[index]) index++;
  ensure(index === actual.length, `${what}: byte ${index} of ${actual.length} is wrong`);
}

/** `work` must throw or reject with one of `codes`, or with any code if the list is empty. Returns the error. */
export async function fails(work: () => unknown, codes: string | string[], what: string): Promise<AnyEventError> {
  const allowed = [codes].flat();
  const expected = `${what}: expected ${allowed.join(' or ') || 'an error with a code'}`;
  try {
    await work();
  } catch (thrown) {
    const error = thrown as AnyEventError | undefined;
    if (typeof error?.code === 'string' && (allowed.length === 0 || allowed.includes(error.code))) return error;
    throw new ConformanceError(`${expected}, but got ${error?.code ?? 'no code'} (${error})`, { cause: error });
  }
  throw new ConformanceError(`${expected}, but it succeeded`);
}

/** Runs `work`, and accepts an error with `code`, by which a backend or the system says that it lacks a feature. */
export async function tolerating(code: string, work: () => Promise<void>): Promise<void> {
  try {
    await work();
  } catch (error) {
    if (!(error instanceof AnyEventError && error.code === code)) throw error;
  }
}

/** Returns a callback that fails the check if it runs. */
export function never(what: string): () => never {
  return () => {
    throw new ConformanceError(what);
  };
}

/** A callback whose calls do not matter to the check. */
export function ignore(): void {}

function show(value: unknown): string {
  return JSON.stringify(value, (_, part: unknown) => {
    if (part instanceof Error) return String(part);
    if (typeof part !== 'object' || part === null || Array.isArray(part)) return part;
    return Object.fromEntries(Object.entries(part).sort(([a], [b]) => a.localeCompare(b)));
  });
}
