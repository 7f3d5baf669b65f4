// Clock skew, and how the faults `redeploy`, `powerLoss` and `diskFull` are drawn and played.

import * as ae from '@anyevent/core';
import { simulate } from '@anyevent/sim';
import { expect, test } from 'vitest';
import { ignore, timesOf } from './support.js';

const START = Date.UTC(2026, 0, 1);
const fault = (kind, at, duration, more = {}) => ({ at, kind, machines: ['a'], duration, ...more });
const textsOf = (sim, kind) => sim.trace.filter((event) => event.kind === kind).map(({ at, text }) => `${at} ${text}`);

test('a skew moves only the wall clock of its machine, survives a restart, and adds up with faults', () => {
  const faults = [fault('skew', 250, 200, { offset: 7 }), fault('skew', 350, 200, { offset: -20 })];
  return simulate({ faults }, async (sim) => {
    const seen = [];
    sim.host('a', () => ae.timer(100, () => seen.push([ae.now(), ae.time() - START - ae.now()]), { interval: 100 }));
    sim.skew('a', 5);
    sim.skew('a', -1000);
    await ae.sleep(101);
    sim.restart('a');
    await ae.sleep(501);
    expect(seen).toEqual([
      [100, -1000],
      [201, -1000],
      [301, -993],
      [401, -1013],
      [501, -1020],
      [601, -1000],
    ]);
    expect(ae.time()).toBe(START + 602);
    expect(textsOf(sim, 'skew').slice(0, 3)).toEqual(['0 +5 ms', '0 -1000 ms', '250 -993 ms']);
  });
});

test('chaos draws offsets of both signs within four times `every`, and its list replays', async () => {
  const scenario = async (sim) => {
    sim.host('a', ignore);
    await sim.chaos({
      machines: ['a'],
      duration: 10_000,
      every: 100,
      kinds: ['skew', 'redeploy', 'powerLoss', 'diskFull'],
    });
    return { faults: sim.faults, trace: sim.trace, page: sim.toHtml() };
  };
  const { faults, trace, page } = await simulate({}, scenario);
  const offsets = faults.filter(({ kind }) => kind === 'skew').map(({ offset }) => offset);
  expect(offsets.every((offset) => offset !== 0 && Math.abs(offset) <= 400)).toBe(true);
  expect([Math.min(...offsets) < -200, Math.max(...offsets) > 200]).toEqual([true, true]);
  expect((await simulate({ faults }, scenario)).trace).toEqual(trace);
  for (const words of ['the clock of a is moved by', 'the disk of a is full', 'not synced'])
    expect(page).toContain(words);
});

test.each(['redeploy', 'powerLoss'])('a %s fault crashes a host, and starts it at its end', (kind) =>
  simulate({ faults: [fault(kind, 100, 400)] }, async (sim) => {
    sim.host('a', ignore);
    await ae.sleep(1000);
    expect(timesOf(sim, 'start', 'crash')).toEqual(['start 0', 'crash 100', 'start 500']);
    expect(timesOf(sim, 'powerLoss')).toEqual(kind === 'powerLoss' ? ['powerLoss 100'] : []);
  }),
);

test('a disk is full until the scenario and every fault have released it', () => {
  const faults = [fault('diskFull', 100, 100), fault('diskFull', 150, 100), fault('diskFull', 400, 100)];
  return simulate({ faults }, async (sim) => {
    sim.host('a', ignore);
    await ae.sleep(120);
    sim.setDiskFull('a', false);
    await ae.sleep(300);
    sim.setDiskFull('a', true);
    sim.setDiskFull('a', true);
    await ae.sleep(300);
    sim.setDiskFull('a', false);
    expect(textsOf(sim, 'diskFull')).toEqual(['100 true', '250 false', '400 true', '720 false']);
  });
});

test('bad arguments are refused', async () => {
  const play = (one) => () => simulate({ faults: [one] }, ignore);
  expect(play(fault('skew', 1, 1))).toThrow('faults[0].offset must be a number');
  expect(play(fault('crash', 1, 1, { offset: 1 }))).toThrow('offset is only for the kind skew');
  expect(play(fault('diskFull', 1, 1, { machines: ['a', 'b'] }))).toThrow('must be one machine');
  await simulate({}, (sim) => {
    sim.host('a', ignore);
    expect(() => sim.skew('a', Number.NaN)).toThrow(RangeError);
    expect(() => sim.skew('b', 1)).toThrow(RangeError);
    expect(() => sim.powerLoss('main')).toThrow(RangeError);
    expect(() => sim.setDiskFull('a')).toThrow(TypeError);
  });
});

test('volumes without sim/node are refused, and the error names the import', () =>
  simulate({}, (sim) => {
    expect(() => sim.host('a', ignore, { volumes: ['data'] })).toThrow("import '@anyevent/sim/node'");
  }));
