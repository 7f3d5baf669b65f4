import type { Cancel, Reply } from '../contract/reply.js';

/** Runs `first`, and then `second` with its result, as one piece of work that can be cancelled at either stage. */
export function chain<A>(
  reply: Reply<never>,
  first: (reply: Reply<A>) => Cancel,
  second: (value: A) => Cancel,
): Cancel {
  let stage: 'first' | 'second' | 'cancelled' = 'first';
  let cancelSecond: Cancel;
  const cancelFirst = first({
    resolve(value: A): void {
      if (stage !== 'first') return;
      stage = 'second';
      try {
        cancelSecond = second(value);
      } catch (error) {
        reply.reject(error);
      }
    },
    reject: (error) => reply.reject(error),
  });
  return () => {
    (stage === 'first' ? cancelFirst : cancelSecond)?.();
    stage = 'cancelled';
  };
}
