// What `explore` does with a failure: it replays it, and shrinks it.
import assert from 'node:assert/strict';
import * as ae from '@anyevent/core';
import { explore, simulate } from '@anyevent/sim';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { ask, connect, deposits, echo, failureOf, ignore } from './support.js';

const firstLine = (error) => error.message.split('\n')[0];

describe('the replay', () => {
  /** Does `leak(sim, n)` in its nth run. */
  function leaky(leak) {
    let runs = 0;
    return (sim) => leak(sim, ++runs);
  }

  test('keeps the first error of a scenario that does not repeat, names the first difference, and stops', async () => {
    const errors = [];
    const scenario = leaky(async (sim, run) => {
      sim.host('a', ignore);
      await sim.chaos({ machines: ['a'], duration: 100 });
      sim.note(`run ${run}`);
      throw errors[errors.push(new Error('a finding')) - 1];
    });
    const error = await failureOf(explore({ runs: 5 }, scenario));
    expect([errors.length, error === errors[0]]).toEqual([2, true]);
    expect(error.message).toMatch(/^a finding\n.*not deterministic.*first: .*"run 1"\n +second:.*"run 2"/s);
  });

  test.each([
    ['a time', (_, run) => ae.sleep(run), /1 ms {2}it passes\n.*2 ms {2}it passes/],
    [
      'a size',
      async (sim, run) => sim.host('a', echo) ?? ask(await connect('a'), 'x'.repeat(run)),
      /2 bytes.*\n.*3 bytes/,
    ],
    ['one more event', (sim, run) => run === 2 && sim.note('extra'), /it passes\n.*extra/],
    [
      'the outcome',
      (_, run) => assert(run === 1, 'only the second fails'),
      /^only the second.*it fails: AssertionError/s,
    ],
  ])('with twice, finds that %s differs', async (_, leak, message) => {
    const error = await failureOf(explore({ seed: 4, runs: 3, twice: true, fragment: false }, leaky(leak)));
    expect(error).toMatchObject({ seed: 4, message: expect.stringContaining('not deterministic') });
    expect(error.message).toMatch(message);
  });

  test('compares neither payloads nor messages', async () => {
    const scenario = leaky(async (sim, run) => {
      sim.host('a', echo);
      throw new Error(await ask(await connect('a'), `id ${run}`));
    });
    const error = await failureOf(explore({ runs: 1 }, scenario));
    expect(error.message).toMatch(/^id 1\n.*To replay it:\nsimulate\({ seed: 1 }, scenario\)$/s);
  });
});

describe('shrinking', () => {
  test.each([1, 11, 21, 31, 41, 51])('leaves one short fault of seed %d, within 300 runs', async (seed) => {
    const seeds = [];
    const error = await failureOf(explore({ seed, runs: 10 }, (sim) => seeds.push(sim.seed) && deposits(sim)));
    expect(error.faults).toHaveLength(1);
    expect(error.faults[0].duration).toBeLessThanOrEqual(1);
    expect(error.message).toMatch(/Shrunk from \d\d faults to 1, in \d+ runs/);
    expect(seeds.filter((each) => each === error.seed).length).toBeLessThanOrEqual(301);
  });

  test('gives a call that replays the failure, with the options that matter', async () => {
    const error = await failureOf(explore({ runs: 10, latency: [2, 20], fragment: false, loss: 0 }, deposits));
    const call = error.message.slice(error.message.indexOf('simulate('));
    expect(call).toMatch(/^simulate\({ seed: \d+, latency: \[2, 20], fragment: false, faults: \[\n.*] }, deposits\)$/s);
    const again = await failureOf(new Function('simulate', 'deposits', `return ${call}`)(simulate, deposits));
    expect(error.message.startsWith(again.message)).toBe(true);
    expect(again.faults).toEqual(error.faults);
  });

  /** Runs a storm, and then `judge` on its faults. */
  const judged = (judge) => async (sim) => {
    sim.host('a', ignore);
    await ae.sleep(1000);
    await sim.chaos({ machines: ['a'], duration: 3000, every: 100 });
    await judge(sim.faults);
  };
  const has = (faults, kind, least = 0) => faults.some((fault) => fault.kind === kind && fault.duration >= least);

  test.each([
    ['rounds the time of a fault', () => true, true],
    ['keeps a time that must not be rounded', ({ at }) => at % 0.25 !== 0, false],
  ])('%s', async (_, matters, isWhole) => {
    const scenario = async (sim) => {
      await ae.sleep(0.923828125);
      await judged((faults) => assert(!faults.some(matters), 'a fault'))(sim);
    };
    const { seed, faults } = await failureOf(explore({ runs: 1 }, scenario));
    expect(faults.map(({ at }) => Number.isInteger(at))).toEqual([isWhole]);
    expect((await failureOf(simulate({ seed, faults }, scenario))).faults).toEqual(faults);
  });

  test('leaves no fault if none is needed', async () => {
    const error = await failureOf(
      explore(
        { runs: 1 },
        judged(() => assert.fail('always')),
      ),
    );
    expect(error.faults).toEqual([]);
    expect(error.message).toContain('to 0, in 1 run. To replay it:\nsimulate({ seed: 1, faults: [] }, scenario)');
  });

  test('keeps two faults that are both needed, and no longer than twice the need', async () => {
    const judge = (faults) => assert(!(has(faults, 'cut') && has(faults, 'pause', 20)));
    const { faults } = await failureOf(explore({ runs: 5 }, judged(judge)));
    expect(faults.map(({ kind }) => kind).sort()).toEqual(['cut', 'pause']);
    expect(Math.max(...faults.map(({ duration }) => duration))).toBeLessThan(40);
  });

  test.each([
    ['node:assert', (value, message) => assert(value, message), (value, message) => assert(value, message)],
    [
      'Vitest',
      (value, message) => expect(value, message).toBe(true),
      (value, message) => expect(value, message).toBe(true),
    ],
  ])('does not slip to another assertion of %s', async (_, one, other) => {
    const judge = (faults) => {
      one(faults.length < 3, 'the first');
      other(false, 'another');
    };
    const error = await failureOf(explore({ runs: 1 }, judged(judge)));
    expect([firstLine(error).slice(0, 9), error.faults.length]).toEqual(['the first', 3]);
  });

  test('moves no fault out of the call of chaos', async () => {
    // Any fault before the storm fails it, as do any two.
    const scenario = async (sim) => {
      sim.host('a', ignore);
      await ae.sleep(1000);
      await sim.chaos({ machines: ['a'], duration: 50, every: 5 });
      assert(sim.faults.length < 2 && sim.faults.every(({ at }) => at > 1000));
    };
    expect((await failureOf(explore({ runs: 1 }, scenario))).faults).toHaveLength(2);
  });

  test('gives up on a schedule that hangs, long before maxTime', async () => {
    let latest = 0;
    const judge = async (faults) => {
      for (; !has(faults, 'crash'); latest = Math.max(latest, ae.now())) await ae.sleep(1000);
      throw new Error('a crash');
    };
    expect((await failureOf(explore({ runs: 1 }, judged(judge)))).faults).toMatchObject([{ kind: 'crash' }]);
    expect(latest).toBeGreaterThan(4000);
    expect(latest).toBeLessThan(100_000);
  });
});

test('onProgress hears of each seed that passes', async () => {
  const heard = [];
  const options = { seed: 7, runs: 5, twice: true, onProgress: (...counts) => heard.push(counts.join('/')) };
  await failureOf(explore(options, (sim) => assert(sim.seed < 10)));
  expect(heard).toEqual(['1/5', '2/5', '3/5']);
});

describe('ANYEVENT_SEED', () => {
  afterEach(() => void vi.unstubAllEnvs());

  test.each([
    ['-42', [-42, 3]],
    ['', [1, 2, 3]],
  ])('=%j makes explore, but not simulate, run that seed only', async (value, expected) => {
    vi.stubEnv('ANYEVENT_SEED', value);
    const seeds = [];
    await explore({ runs: 2 }, (sim) => seeds.push(sim.seed));
    await simulate({ seed: 3 }, (sim) => seeds.push(sim.seed));
    expect(seeds).toEqual(expected);
  });

  test.each(['1.5', 'seven', '9'.repeat(20)])('refuses %s', async (value) => {
    vi.stubEnv('ANYEVENT_SEED', value);
    await expect(explore({ runs: 1 }, ignore)).rejects.toThrow(/ANYEVENT_SEED must be an integer/);
  });
});
