import { type Capability, condvar, idle, io, now, postpone, sleep, timer } from '@anyevent/core';
import { ensure, equal } from '../harness/assert.js';
import { encode } from '../harness/bytes.js';
import { type Check, check } from '../harness/check.js';
import type { Trial } from '../harness/trial.js';
import { calls, ready } from '../harness/waiting.js';
import { memoryPair, tcpPair } from '../peers/transports.js';

/** Work that renews itself for as long as `again` says so. */
type Hog = (again: () => boolean, trial: Trial) => void;

const HOGS: Record<string, Hog> = {
  'zero timers': (again) => void timer(0, (self) => again() && self.restart()),
  'postponed callbacks'(again): void {
    const step = (): void => (again() ? postpone(step) : undefined);
    postpone(step);
  },
  'busy streams': (again, trial) => void io(memoryPair(trial)[0], 'w', (self) => again() || self.stop()),
};

/** Runs `hog` until `served()`. Virtual time moves only when nothing can run, so there it gives up after a while. */
async function hogUntil(hog: Hog, trial: Trial, served: () => boolean): Promise<void> {
  const done = condvar<boolean>();
  const start = now();
  let rounds = 0;
  hog(() => {
    if (served() || (++rounds > 200 && now() === start)) done.send(true);
    else if (trial.overdue) done.send(false);
    return !done.ready;
  }, trial);
  ensure(await done, 'other work never got its turn');
}

function fairness(rule: string, needs: Capability[], body: (hog: Hog, trial: Trial) => Promise<void>): Check[] {
  return Object.entries(HOGS).map(([name, hog]) =>
    check(`fairness: ${name} ${rule}`, needs, (trial) => body(hog, trial)),
  );
}

export const schedulingChecks: Check[] = [
  check('postpone: first in, first out, and not inside the call', [], async () => {
    const order: string[] = [];
    const done = condvar();
    postpone(() => {
      order.push('first');
      postpone(() => {
        order.push('nested');
        done.send();
      });
    });
    postpone(() => order.push('second'));
    order.push('caller');
    await done;
    equal(order, ['caller', 'first', 'second', 'nested'], 'the order');
  }),

  check('postpone: runs before the loop next waits', [], async (trial) => {
    // A loop that waited first would wait for an hour.
    trial.own(timer(3_600_000, () => {}));
    await sleep(1);
    const done = condvar();
    const chain = (left: number): void => (left > 0 ? postpone(() => chain(left - 1)) : done.send());
    chain(20);
    await done;
  }),

  check('idle: runs again and again while nothing else fires', [], async (trial) => {
    const [called, done] = calls(20);
    trial.own(idle(called));
    await done;
  }),

  check('idle: does not run in a turn in which another watcher fires', [], async (trial) => {
    const done = condvar();
    let busyTurns = 0;
    trial.own(idle(() => done.send()));
    io(memoryPair(trial)[0], 'w', (watcher) => ++busyTurns === 20 && watcher.stop());
    await done;
    equal(busyTurns, 20, 'the busy turns before the first idle one');
  }),

  ...fairness('starve no other watcher', [], async (hog, trial) => {
    const [called, others] = calls(Object.keys(HOGS).length);
    let rounds = 0;
    await hogUntil(hog, trial, () => {
      if (++rounds === 1) for (const other of Object.values(HOGS)) other(() => Boolean(called()), trial);
      ensure(rounds < 100, 'work that was due waited for 100 turns');
      return others.ready;
    });
    const later = sleep(5);
    await hogUntil(hog, trial, () => later.ready);
    await later;
  }),

  ...fairness('do not starve the host', [], async (hog, trial) => {
    let served = false;
    const hostTimer = setTimeout(() => {
      served = true;
    }, 1);
    trial.defer(() => clearTimeout(hostTimer));
    await hogUntil(hog, trial, () => served);
  }),

  ...fairness('do not starve a socket', ['tcp'], async (hog, trial) => {
    const [writer, reader] = await tcpPair(trial);
    const arrived = ready(reader, 'r');
    writer.write(encode('x'));
    await hogUntil(hog, trial, () => arrived.ready);
    await arrived;
  }),
];
