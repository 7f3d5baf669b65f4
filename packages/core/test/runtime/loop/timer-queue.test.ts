import fc from 'fast-check';
import { expect, test } from 'vitest';
import { TimerQueue } from '../../../dist/runtime/loop/timer-queue.js';

const serials = (timers) => timers.map(({ serial }) => serial);

test('timers leave by deadline, ties by creation, whatever was moved or removed before', () => {
  const steps = fc.array(fc.tuple(fc.constantFrom('add', 'add', 'move', 'remove', 'take'), fc.nat(), fc.nat(30)), {
    maxLength: 400,
    size: 'max',
  });
  fc.assert(
    fc.property(steps, (list) => {
      const queue = new TimerQueue();
      const model = new Map();
      let now = 0;
      for (const [serial, [step, pick, delay]] of list.entries()) {
        const timer = step === 'add' ? { slot: 0, serial } : [...model.keys()][pick % model.size];
        if (step === 'take') {
          now += delay % 4;
          const due = [...model].filter(([, at]) => at <= now).sort((a, b) => a[1] - b[1] || a[0].serial - b[0].serial);
          expect(serials(queue.takeDue(now))).toEqual(due.map(([each]) => each.serial));
          for (const [each] of due) model.delete(each);
          expect(queue.takeDue(now)).toEqual([]);
        } else if (timer) {
          queue[step](timer, now + delay);
          if (step === 'remove') model.delete(timer);
          else model.set(timer, now + delay);
        }
        expect(queue.nextDeadline).toBeLessThanOrEqual(Math.min(...model.values()));
      }
      queue.sortTail();
      expect(queue.nextDeadline).toBe(Math.min(...model.values()));
    }),
    { seed: 1, numRuns: 100 },
  );
});

test.each([
  ['in order', [1, 1, 2, 3], [0, 1, 2, 3], Infinity],
  ['out of order', [1, 3, 2, 2], [0, 2, 3, 1], Infinity],
  ['in order, but for the last not yet due', [1, 2, 3, 9], [0, 1, 2], 9],
])('a burst that is %s leaves by deadline, and the queue goes on', (_, deadlines, due, next) => {
  const queue = new TimerQueue();
  for (const [serial, deadline] of deadlines.entries()) queue.add({ slot: 0, serial }, deadline);
  expect(serials(queue.takeDue(5))).toEqual(due);
  expect(queue.nextDeadline).toBe(next);
  queue.add({ slot: 0, serial: 4 }, 6);
  expect(serials(queue.takeDue(6))).toEqual([4]);
});

test('a tie in a burst goes by creation, and not by when the timers were set', () => {
  const queue = new TimerQueue();
  for (const serial of [0, 2, 1]) queue.add({ slot: 0, serial }, 1);
  expect(serials(queue.takeDue(1))).toEqual([0, 1, 2]);
});
