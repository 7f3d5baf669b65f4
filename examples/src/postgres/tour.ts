import { all, allSettled, coroutine, type Future, withTimeout } from '@anyevent/core';
import type { Pool } from './pool.js';
import type { Result } from './query.js';

const firstValue = ({ rows }: Result): string => String(rows[0]?.[0]);

/** Shows each feature once, and changes nothing in the database. */
export function tour(pool: Pool, print: (line: string) => void): Future<void> {
  const sessionId = (): Future<Result> => pool.query('SELECT pg_backend_pid()::text');
  const failureOf = (query: Future<Result>): Future<string> =>
    coroutine(function* () {
      const [outcome] = yield* allSettled([query]);
      return outcome.status === 'rejected' ? outcome.reason.code : 'no failure';
    });

  return coroutine(function* () {
    const name = yield* pool.query('SELECT $1::text', ["Robert'); DROP TABLE students; --"]);
    print(`A parameter stays data: ${firstValue(name)}`);

    const counted = yield* pool.transaction((connection) =>
      all(Array.from({ length: 1000 }, (_, index) => connection.query('SELECT $1::text', [index + 1]))),
    );
    const numbers = counted.map(firstValue);
    print(`${numbers.length} queries in one pipeline: ${numbers[0]} to ${numbers.at(-1)}`);

    const ids = yield* all(Array.from({ length: 20 }, sessionId));
    print(`${ids.length} queries at once shared ${new Set(ids.map(firstValue)).size} connections`);

    const first = firstValue(yield* sessionId());
    const describeSession = (result: Result): string =>
      firstValue(result) === first ? 'the same session' : 'another session';
    const late = yield* failureOf(withTimeout(200, pool.query('SELECT pg_sleep($1)', [60])));
    print(`A query of a minute, given 200 ms: ${late}, and ${describeSession(yield* sessionId())} goes on`);

    const lost = yield* failureOf(pool.query('SELECT pg_terminate_backend(pg_backend_pid())'));
    print(`A query whose session is ended: ${lost}, and ${describeSession(yield* sessionId())} goes on`);
  });
}
