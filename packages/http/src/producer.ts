import type { Future } from '@anyevent/core';

/** The key of an internal method of core's condvars. If core lacks it, messages are only less specific. */
const PRODUCED_BY = Symbol.for('anyevent.v1.produced-by');

/** Tells core what a condvar with an `onCancel` waits for, so that timeout and deadlock messages can name it. */
export function nameProducer(result: object, producer: Future<void>, describe: () => string): void {
  Reflect.get(result, PRODUCED_BY)?.call(result, producer, describe);
}
