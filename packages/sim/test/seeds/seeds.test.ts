// Users keep seeds in their tests, so a seed keeps its trace. Release 0.1.0 wrote traces.json: never write it anew.
import { expect, test } from 'vitest';
import { greeting, SCENARIOS, summaryOf, traceOf } from './scenarios.js';
import stored from './traces.json' with { type: 'json' };

test('a greeting has its stored trace', async () => {
  expect(await traceOf({}, greeting)).toEqual(stored.greeting);
});

test.each(Object.entries(SCENARIOS))('%s: each seed has its stored trace', async (name, [options, scenario]) => {
  const summaries = {};
  for (const seed of stored.seeds) summaries[seed] = summaryOf(await traceOf({ ...options, seed }, scenario));
  expect(summaries).toEqual(stored.summaries[name]);
});

test('the stored traces hold every kind of event', async () => {
  const [options, scenario] = SCENARIOS['bare sockets'];
  const kinds = new Set();
  for (const seed of stored.seeds) {
    for (const event of await traceOf({ ...options, seed }, scenario)) kinds.add(event.split(' ')[1]);
  }
  expect([...kinds].sort().join(' ')).toBe(
    'accept connect crash data datagram end heal loss partition refuse reset start',
  );
});
