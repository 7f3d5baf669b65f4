import type { Future } from '@anyevent/core';

/** A method of core's condvars that is no public API. A core without it only gives vaguer messages. */
const PRODUCED_BY = Symbol.for('anyevent.v1.produced-by');

/** Tells core what a condvar with an `onCancel` waits for, so that timeouts and deadlocks can say so. */
export function nameProducer(result: object, producer: Future<void>, describe: () => string): void {
  Reflect.get(result, PRODUCED_BY)?.call(result, producer, describe);
}
