import { type Timer, timer } from '@anyevent/core';
import { type Contender, check, collectGarbage, costOf, heapBytes } from '../measure.js';

const COUNT = 200_000;
const PASSES = 8;

interface Timers<T> {
  start(delay: number): T;
  stop(timer: T): void;
  restart(timer: T): void;
}

const fired = (): void => check('the number of timers that fired', 1, 0);

const ours: Timers<Timer> = {
  start: (delay) => timer(delay, fired),
  stop: (each) => each.stop(),
  restart: (each) => each.restart(),
};
const nodeTimers: Timers<NodeJS.Timeout> = {
  start: (delay) => setTimeout(fired, delay),
  stop: (each) => clearTimeout(each),
  restart: (each) => each.refresh(),
};

const equalDelay = (): number => 60_000;
/** Whole milliseconds from one minute to two, in scrambled order. */
const spreadDelay = (index: number): number => 60_000 + ((index * 7919) % 60_000);

function startAll<T>(timers: Timers<T>, delay: (index: number) => number, all: T[]): void {
  for (let index = 0; index < COUNT; index++) all[index] = timers.start(delay(index));
}

/** The loop gets a turn between the phases, so that work which is put off until then is counted. */
const turn = (): Promise<void> => new Promise(setImmediate);

function churn<T>(timers: Timers<T>, delay: (index: number) => number): Contender {
  const all = new Array<T>(COUNT);
  return () =>
    costOf(COUNT * PASSES, async (count) => {
      for (let done = 0; done < count; done += COUNT) {
        startAll(timers, delay, all);
        await turn();
        for (const each of all) timers.stop(each);
        await turn();
      }
    });
}

function restarting<T>(timers: Timers<T>): Contender {
  return () => {
    const all = new Array<T>(COUNT);
    startAll(timers, equalDelay, all);
    return costOf(COUNT * PASSES * 4, async (count) => {
      for (let done = 0; done < count; done += COUNT) {
        for (const each of all) timers.restart(each);
        await turn();
      }
    });
  };
}

/** Measures a timer's memory with equal delays, where `setTimeout` is smallest. The array of timers is not counted. */
function size<T>(timers: Timers<T>): Contender {
  return async () => {
    const all = new Array<T>(COUNT).fill(timers.start(equalDelay()));
    await collectGarbage();
    const before = await heapBytes();
    startAll(timers, equalDelay, all);
    return { cost: ((await heapBytes()) - before) / all.length };
  };
}

export const spread = churn(ours, spreadDelay);
export const spreadNode = churn(nodeTimers, spreadDelay);
export const equal = churn(ours, equalDelay);
export const equalNode = churn(nodeTimers, equalDelay);
export const restart = restarting(ours);
export const restartNode = restarting(nodeTimers);
export const memory = size(ours);
export const memoryNode = size(nodeTimers);
