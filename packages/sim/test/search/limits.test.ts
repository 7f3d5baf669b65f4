// Which seeds `explore` runs, when it stops, and what it says about unknown options.
import assert from 'node:assert/strict';
import { getEventListeners } from 'node:events';
import * as ae from '@anyevent/core';
import { explore, simulate } from '@anyevent/sim';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { program } from '../../../../test/support/program.js';
import { moduleOf } from '../../../../test/support/threads.js';
import { ask, connect, echo, failureOf, ignore } from '../faults/support.js';

afterEach(() => void vi.unstubAllEnvs());

async function seedsOf(options, env = {}) {
  for (const [name, value] of Object.entries(env)) vi.stubEnv(name, value);
  const seeds = [];
  await explore(options, (sim) => seeds.push(sim.seed));
  return seeds;
}

async function failsAfterAnyFault(sim) {
  sim.host('a', ignore);
  await sim.chaos({ machines: ['a'], duration: 2000, every: 100 });
  assert.equal(sim.faults.length, 0);
}

describe('signal', () => {
  test('stops a run between two steps, and rejects with the unchanged reason', async () => {
    const controller = new AbortController();
    const reason = new Error('enough');
    let ticks = 0;
    const search = explore({ runs: Infinity, signal: controller.signal }, async (sim) => {
      for (; sim.seed === 3; await ae.sleep(10)) if (++ticks === 5) controller.abort(reason);
    });
    expect(await failureOf(search)).toBe(reason);
    expect([ticks, reason.message, getEventListeners(controller.signal, 'abort')]).toEqual([5, 'enough', []]);
  });

  test('that is already aborted starts no run', async () => {
    const scenario = vi.fn();
    expect(await failureOf(explore({ runs: 1, signal: AbortSignal.abort('early') }, scenario))).toBe('early');
    expect(scenario).not.toHaveBeenCalled();
  });

  test('stops a run that waits for real work', async () => {
    const controller = new AbortController();
    const channel = new BroadcastChannel('limits.test');
    channel.onmessage = () => controller.abort('stuck');
    const source = `export const hang = () => new Promise(() => new BroadcastChannel('limits.test').postMessage(0))`;
    const search = explore({ runs: 1, signal: controller.signal }, () => ae.threadPool(moduleOf(source)).call('hang'));
    expect(await failureOf(search).finally(() => channel.close())).toBe('stuck');
  });

  test('during the second run of `twice` is not taken for a difference', async () => {
    const controller = new AbortController();
    let runs = 0;
    const search = explore({ runs: 1, twice: true, signal: controller.signal }, async () => {
      if (++runs === 2) controller.abort('stop');
      await ae.sleep(10);
    });
    expect(await failureOf(search)).toBe('stop');
  });

  test.each([2, 3, 5])('in run %d of a failing seed rejects with the failure so far', async (last) => {
    const controller = new AbortController();
    let runs = 0;
    const error = await failureOf(
      explore({ runs: 1, signal: controller.signal }, (sim) => {
        if (++runs === last) controller.abort();
        return failsAfterAnyFault(sim);
      }),
    );
    expect([error.name, error.seed, runs]).toEqual(['AssertionError', 1, last]);
    expect(error.faults.length).toBeGreaterThan(1);
    expect(error.message).toMatch(/aborted before it had finished shrinking.*To replay it/s);
  });
});

test('a budget starts no new seed, but ends neither a run nor the shrinking', async () => {
  const { stdout } = await program(`
    let clock = 0;
    performance.now = () => clock;
    const { explore } = await import('@anyevent/sim');
    const finished = [];
    const scenario = async (sim) => { clock += 40; await ae.sleep(1000); finished.push(sim.seed); };
    await explore({ runs: Infinity, budget: 100 }, scenario);
    process.env.ANYEVENT_BUDGET = '50';
    await explore({ seed: 10, runs: 9, budget: 1000 }, scenario);
    const { faults } = await explore({ runs: Infinity }, async (sim) => {
      clock += 100;
      sim.host('a', () => {});
      await sim.chaos({ machines: ['a'], duration: 2000, every: 100 });
      if (sim.faults.length > 0) throw new Error('found');
    }).catch((error) => error);
    console.log(finished.join(), faults.length);`).done;
  expect(stdout).toBe('1,2,3,10,11 1\n');
});

test.each([
  [{ runs: Infinity }, /Infinity needs a budget or a signal/],
  [{ runs: 1, budget: -1 }, /budget/],
  [{ runs: 1, signal: {} }, /signal must be an AbortSignal/],
])('explore refuses %o', (options, message) => {
  expect(() => explore(options, ignore)).toThrow(message);
});

describe('the environment', () => {
  test.each([
    [{ ANYEVENT_SHARD: '2/8' }, [101, 109, 117]],
    [{ ANYEVENT_SHARD: '4/8' }, [103, 111, 119]],
    [{ ANYEVENT_SHARD: '5/8' }, [104, 112]],
    [{ ANYEVENT_SHARD: '21/30' }, []],
    [{ ANYEVENT_RUNS: '2' }, [100, 101]],
    [{ ANYEVENT_RUNS: '41', ANYEVENT_SHARD: '1/20' }, [100, 120, 140]],
    [{ ANYEVENT_SEED: '7', ANYEVENT_SHARD: '2/8', ANYEVENT_RUNS: '50' }, [7]],
  ])('%o selects the seeds %j', async (env, expected) => {
    expect(await seedsOf({ seed: 100, runs: 20 }, env)).toEqual(expected);
  });

  test("onProgress counts the shard's own seeds", async () => {
    const calls = [];
    await seedsOf({ runs: 5, onProgress: (...counts) => calls.push(counts.join('/')) }, { ANYEVENT_SHARD: '2/2' });
    expect(calls).toEqual(['1/2', '2/2']);
  });

  test.each([
    ...['0/8', '9/8', '1/0', 'two', '1/2/3', '1.5/2'].map((value) => ['ANYEVENT_SHARD', value]),
    ...['0', '-1', '1e3', 'Infinity'].map((value) => ['ANYEVENT_RUNS', value]),
    ...['-1', '10m'].map((value) => ['ANYEVENT_BUDGET', value]),
  ])('%s=%s is a RangeError that names the variable', async (name, value) => {
    const error = await failureOf(seedsOf({ runs: 1 }, { [name]: value }));
    expect(error).toMatchObject({ name: 'RangeError', message: expect.stringContaining(name) });
  });
});

test('explore says when a seed passes without fragmentation, and only then', async () => {
  const messageOf = async (judge) => {
    const error = await failureOf(
      explore({ runs: 20 }, async (sim) => {
        sim.host('a', echo);
        await ask(await connect('a'), 'a line that can be split');
        assert(judge(sim.trace.filter(({ kind }) => kind === 'data')));
      }),
    );
    return error.message;
  };
  expect(await messageOf((packets) => packets.length === 2)).toContain('passes with `fragment: false`');
  expect(await messageOf(() => false)).not.toContain('fragment');
});

test('an unknown option is logged once for each call, and does not fail a strict run', async () => {
  const warnings = [];
  ae.setLogger({ warn: (message) => warnings.push(message.split(';')[0]) });
  const scenario = async (sim) => {
    sim.host('a', ignore, { clock: 5 });
    await sim.chaos({ machines: ['a'], duration: 10, often: 1 });
  };
  await simulate({ strict: true, lattency: 5 }, scenario);
  await explore({ runs: 3, twice: true, budget: 60_000, workers: 4 }, scenario);
  const ofScenario = ['sim.host ignores the unknown option "clock"', 'sim.chaos ignores the unknown option "often"'];
  expect(warnings).toEqual([
    'simulate ignores the unknown option "lattency"',
    ...ofScenario,
    'explore ignores the unknown option "workers"',
    ...ofScenario,
  ]);
});
