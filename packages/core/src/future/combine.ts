import { checkArray } from '../base/arguments.js';
import { Cell, checkFuture, type Future, unpack } from './future.js';

/** Gives each value to `onValue` until `result` is ready; the first failure fails it. The losers run on, unheard. */
function gather<T>(
  futures: readonly Future<unknown>[],
  result: Cell<T>,
  onValue: (value: unknown, index: number) => void,
): void {
  const cells = futures as readonly Cell<unknown>[];
  const waiting: [Cell<unknown>, { run(): void }][] = [];
  for (const [index, cell] of cells.entries()) {
    cell.observe();
    const run = (): void => {
      if (result.ready) return;
      unpack(
        cell,
        (value) => onValue(value, index),
        (error) => result.reject(error),
      );
      // A long-lived loser, such as a shutdown condvar, would otherwise collect a waiter from every race.
      if (result.ready) for (const [loser, waiter] of waiting.splice(0)) loser.removeWaiter(waiter);
    };
    if (cell.ready) {
      run();
    } else if (!result.ready) {
      const waiter = { run };
      waiting.push([cell, waiter]);
      cell.addWaiter(waiter);
    }
  }
}

/** Every value, in order; or the first failure. */
// biome-ignore lint/suspicious/noExplicitAny: Future is invariant, so only `any` admits every Future
export function all<const T extends readonly Future<any>[]>(
  futures: T,
): Future<{ -readonly [K in keyof T]: Awaited<T[K]> }> {
  checkArray('futures', futures, checkFuture);
  type Values = { -readonly [K in keyof T]: Awaited<T[K]> };
  const result = new Cell<Values>();
  const values = new Array<unknown>(futures.length);
  let missing = futures.length;
  if (missing === 0) result.resolve(values as Values);
  gather(futures, result, (value, index) => {
    values[index] = value;
    if (--missing === 0) result.resolve(values as Values);
  });
  return result;
}

/** The first result, value or failure. */
// biome-ignore lint/suspicious/noExplicitAny: as for `all`
export function race<const T extends readonly Future<any>[]>(futures: T): Future<Awaited<T[number]>> {
  checkArray('futures', futures, checkFuture);
  if (futures.length === 0) throw new RangeError('futures must not be empty: such a race would never end');
  const result = new Cell<Awaited<T[number]>>();
  gather(futures, result, (value) => result.resolve(value as Awaited<T[number]>));
  return result;
}
