import * as ae from '@anyevent/core';
import { currentBackend } from '@anyevent/core/backend';
import { simulate } from '@anyevent/sim';
import { expect, test } from 'vitest';

const real = (work) =>
  new Promise((resolve, reject) => currentBackend().loop.driver.doRealWork(work, { resolve, reject }));
const taking = (ms, value) => real((reply) => void setTimeout(() => reply.resolve(value), ms));

test('real work runs in order, one job at a time, and takes no virtual time', () =>
  simulate({}, async () => {
    const events = [];
    ae.timer(0.001, () => events.push('timer'));
    const jobs = [20, 0, 5].map((ms) => taking(ms, ms).then((value) => events.push([value, ae.now()])));
    await Promise.all([...jobs, ae.sleep(1)]);
    expect(events).toEqual([[20, 0], [0, 0], [5, 0], 'timer']);
  }));

test('a machine that is always busy does not starve it', () =>
  simulate({}, async () => {
    ae.idle(() => {});
    expect([await taking(1, 'done'), ae.now()]).toEqual(['done', 0]);
  }));

test('what it throws is its outcome', () =>
  simulate({}, () => expect(real(() => JSON.parse('{'))).rejects.toThrow(SyntaxError)));

test('a job that was withdrawn, or whose machine has crashed, never starts', () =>
  simulate({}, async (sim) => {
    const started = [];
    currentBackend().loop.driver.doRealWork(() => void started.push('withdrawn'), {})();
    sim.host('doomed', () => real(() => void started.push('crashed')));
    await Promise.resolve();
    sim.crash('doomed');
    await ae.sleep(1);
    expect(started).toEqual([]);
  }));

test('a run that fails meanwhile gives up the job', async () => {
  let givenUp = false;
  const run = simulate({}, () => {
    const { driver } = currentBackend().loop;
    return real(() => {
      setImmediate(() => driver.uncaught(new Error('meanwhile')));
      return () => {
        givenUp = true;
      };
    });
  });
  await expect(run).rejects.toThrow('meanwhile');
  expect(givenUp).toBe(true);
});
