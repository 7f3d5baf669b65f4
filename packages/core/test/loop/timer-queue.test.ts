import fc from 'fast-check';
import { expect, test } from 'vitest';
import { TimerQueue } from '../../dist/loop/timer-queue.js';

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
          for (const [each] of due) {
            expect(queue.takeDue(now)).toBe(each);
            model.delete(each);
          }
          expect(queue.takeDue(now)).toBeUndefined();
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
