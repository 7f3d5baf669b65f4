// Faults as data: those that are given, and those that `chaos` draws.

import * as ae from '@anyevent/core';
import { explore, simulate } from '@anyevent/sim';
import { describe, expect, test } from 'vitest';
import { ask, connect, echo, failureOf, ignore, timesOf } from './support.js';

const crash = (at, duration) => ({ at, kind: 'crash', machines: ['a'], duration });
const between = (kind, at, duration, rest = {}) => ({ at, kind, machines: ['main', 'a'], duration, ...rest });

/** Plays `faults` on 'main' and an echo server 'a', and gives the Sim after a second more. */
const play = (faults, body = ignore) =>
  simulate({ faults, latency: 1, fragment: false }, async (sim) => {
    sim.host('a', echo);
    await body(sim);
    await ae.sleep(1000);
    return sim;
  });

describe('given faults', () => {
  test('are played in order of time, and add up where they overlap', async () => {
    const faults = [crash(20, 10), crash(10, 50), between('partition', 100, 50), between('partition', 120, 50)];
    const sim = await play(faults);
    expect(timesOf(sim, 'crash', 'start', 'partition', 'heal').join()).toBe(
      'start 0,crash 10,start 60,partition 100,heal 170',
    );
    expect(sim.faults).toEqual([faults[1], faults[0], faults[2], faults[3]]);
  });

  test('add their latencies, each for as long as it lasts', () =>
    play([between('slow', 0, 100, { latency: 10 }), between('slow', 0, 50, { latency: 5 })], async () => {
      const trips = [];
      for (const start of [0, 60, 120]) {
        await ae.sleep(start - ae.now());
        await connect('a');
        trips.push(ae.now() - start);
      }
      expect(trips).toEqual([32, 22, 2]);
    }));

  test('hold each direction until its own last partition ends', () =>
    play(
      [between('partition', 10, 20), between('partition', 10, 100, { machines: ['a', 'main'], oneWay: true })],
      async (sim) => {
        const handle = await connect('a');
        await ae.sleep(10);
        await ask(handle, 'held twice');
        expect(timesOf(sim, 'data')).toEqual(['data 31', 'data 111']);
      },
    ));

  test.each([5, 20])("never undo the scenario's own crash and partition at %d ms", async (at) => {
    const sim = await play([crash(10, 20), between('partition', 10, 20)], async (sim) => {
      await ae.sleep(at);
      sim.crash('a');
      sim.partition('a', 'main');
      await ae.sleep(100 - at);
      sim.restart('a');
      sim.heal('a', 'main');
    });
    expect(timesOf(sim, 'start', 'heal')).toEqual(['start 0', 'start 100', 'heal 100']);
  });

  test('outlast a heal, but do not start a machine that has been restarted', async () => {
    const sim = await play([crash(10, 50), between('partition', 10, 50)], async (sim) => {
      await ae.sleep(20);
      sim.restart('a');
      sim.heal('a', 'main');
    });
    expect(timesOf(sim, 'start', 'heal')).toEqual(['start 0', 'start 20', 'heal 60']);
  });

  test('come first at their instant, and so do their ends', () =>
    play([crash(0, 1), crash(10, 10), between('cut', 10, 0)], async (sim) => {
      for (const ms of [0, 10, 10]) await ae.sleep(ms).then(() => sim.note(''));
      expect(timesOf(sim, 'crash', 'start', 'cut', 'note').join()).toBe(
        'start 0,crash 0,note 0,start 1,crash 10,cut 10,note 10,start 20,note 20',
      );
    }));

  test('fail the run if one strikes a machine that does not exist by then', async () => {
    const late = (ms) =>
      simulate({ seed: 4, faults: [crash(10, 1)] }, async (sim) => {
        await ae.sleep(ms);
        sim.host('a', ignore);
        await ae.sleep(20);
      });
    await late(9);
    const error = await failureOf(late(11));
    expect(error).toBeInstanceOf(RangeError);
    expect(error).toMatchObject({ seed: 4, message: expect.stringContaining('strikes "a"') });
  });

  test.each([
    [{ ...crash(1, 1), machines: ['MAIN'] }, RangeError, 'cannot crash "main"'],
    [{ ...crash(1, 1), kind: 'pause', machines: ['main'] }, RangeError, 'cannot pause "main"'],
    [{ ...crash(1, 1), kind: 'cut', duration: 0 }, RangeError, 'two machines'],
    [between('partition', 1, 1, { machines: ['a', 'A'] }), RangeError, 'two machines'],
    [between('cut', 1, 5), RangeError, 'duration must be 0'],
    [between('slow', 1, 5), TypeError, 'faults[0].latency'],
    [between('slow', 1, 5, { latency: 1, oneWay: true }), TypeError, 'faults[0].oneWay'],
    [between('flood', 1, 5), TypeError, 'faults[0].kind'],
    [crash(-1, 1), RangeError, 'faults[0].at'],
    [crash(1, undefined), TypeError, 'faults[0].duration'],
    [null, TypeError, 'faults[0]'],
  ])('refuse %j', (fault, type, message) => {
    const call = () => simulate({ faults: [fault] }, ignore);
    expect(call).toThrow(type);
    expect(call).toThrow(message);
  });
});

describe('chaos', () => {
  /** Two storms that overlap, from a time that is no binary fraction, with a request every `gap` ms. */
  const stormy = (options, gap = 70) =>
    simulate(options, async (sim) => {
      for (const name of ['a', 'b', 'spared']) sim.host(name, echo);
      await ae.sleep(0.1);
      const request = () =>
        connect('a')
          .then((handle) => ask(handle, 'hello').then(() => handle.close()))
          .catch(ignore);
      ae.timer(gap, request, { interval: gap });
      const first = sim.chaos({ machines: ['a', 'b'], duration: 2000, every: 50 });
      await ae.sleep(500);
      await ae.all([first, sim.chaos({ machines: ['a'], duration: 1000, every: 40 })]);
      expect(ae.now()).toBe(2000.1);
      for (const name of ['a', 'b']) await ask(await connect(name), 'all is well');
      return JSON.parse(JSON.stringify({ faults: sim.faults, trace: sim.trace }));
    });

  test('draws faults that are over in time, and that replay as data', async () => {
    const kinds = new Set();
    for (let seed = 1; seed <= 8; seed++) {
      const drawn = await stormy({ seed });
      for (const { at, kind, machines, duration, oneWay } of drawn.faults) {
        kinds.add(oneWay ? 'one way' : kind);
        expect(at > 0.1 && at + duration <= 2000.1).toBe(true);
        expect(machines.includes('a') || machines.includes('b')).toBe(true);
      }
      expect(await stormy({ seed, faults: drawn.faults })).toEqual(drawn);
    }
    expect([...kinds].sort()).toEqual(['crash', 'cut', 'one way', 'partition', 'pause', 'slow']);
  });

  test('draws by the seed, whatever the traffic, and nothing if faults are given', async () => {
    const { faults } = await stormy({ seed: 3 });
    expect((await stormy({ seed: 3, latency: 2 }, 33)).faults).toEqual(faults);
    expect((await stormy({ seed: 4 })).faults).not.toEqual(faults);
    expect((await stormy({ seed: 3, faults: [] })).faults).toEqual([]);
  });

  test.each([
    [{ duration: 1000 }, 10],
    [{ duration: 2, every: 0.1 }, 20],
    [{ duration: 0 }, 0],
  ])('with %j has about %d faults, of the kinds asked for', async (options, mean) => {
    const faults = [];
    await explore({ runs: 100 }, async (sim) => {
      sim.host('a', ignore);
      await sim.chaos({ machines: ['a'], kinds: ['cut', 'pause'], ...options });
      faults.push(...sim.faults);
    });
    expect(Math.abs(faults.length / 100 - mean)).toBeLessThanOrEqual(mean / 10);
    expect(faults.filter(({ kind }) => kind !== 'cut' && kind !== 'pause')).toEqual([]);
  });

  // Users keep seeds in their tests: never write these anew.
  test('draws the stored faults of a seed', () =>
    simulate({ seed: 2 }, async (sim) => {
      for (const name of ['a', 'b']) sim.host(name, ignore);
      await sim.chaos({ machines: ['a'], duration: 1000 });
      expect(sim.faults.map((fault) => Object.values(fault).join(' '))).toEqual([
        '68 slow a,b 239 142',
        '121 cut a,b 0',
        '201 crash a 16',
        '201 cut a,b 0',
        '315 cut a,b 0',
        '670 crash a 159',
        '701 partition a,b 92',
        '753 pause a 19',
        '919 pause a 81',
      ]);
    }));

  test('draws no more once it is cancelled', () =>
    simulate({}, async (sim) => {
      sim.host('a', echo);
      const chaos = sim.chaos({ machines: ['a'], duration: 10_000, every: 10 });
      await ae.sleep(100);
      chaos.cancel();
      await expect(chaos).rejects.toMatchObject({ code: 'ECANCELED' });
      await ae.sleep(1000);
      expect(sim.faults.at(-1).at).toBeLessThanOrEqual(100);
      await connect('a');
    }));

  test('ends on time, although the machine that called it has crashed', () =>
    simulate({}, async (sim) => {
      const called = ae.condvar();
      sim.host(
        'a',
        () => called.ready || called.send([sim.chaos({ machines: ['a'], duration: 500, kinds: ['crash'] })]),
      );
      await (await called)[0];
      expect(ae.now()).toBe(500);
    }));

  test('throws a wrong option at the call, by name', () =>
    simulate({}, (sim) => {
      sim.host('a', ignore);
      const chaos = (options) => () => sim.chaos({ machines: ['a'], duration: 10, ...options });
      for (const machines of [['main'], ['nobody'], []]) expect(chaos({ machines })).toThrow(RangeError);
      const wrong = [
        { machines: 'a' },
        { duration: undefined },
        { duration: Infinity },
        { every: 0 },
        { kinds: [] },
        { kinds: ['x'] },
      ];
      for (const options of wrong) expect(chaos(options)).toThrow(Object.keys(options)[0]);
    }));
});
