import { type Capability, condvar, idle, io, now, postpone, sleep, timer } from '@anyevent/core';
import { ensure, equal } from '../harness/assert.js';
import { encode } from '../harness/bytes.js';
import { type Check, check } from '../harness/check.js';
import type { CheckContext } from '../harness/context.js';
import { countCalls, ready } from '../harness/waiting.js';
import { memoryPair, tcpPair } from '../peers/transports.js';

/** Work that reschedules itself while `again` returns true. */
type BusyWork = (again: () => boolean, ctx: CheckContext) => void;

const BUSY_WORK: Record<string, BusyWork> = {
  'zero timers': (again) => void timer(0, (self) => again() && self.restart()),
  'postponed callbacks'(again): void {
    const step = (): void => (again() ? postpone(step) : undefined);
    postpone(step);
  },
  'busy streams': (again, ctx) => void io(memoryPair(ctx)[0], 'w', (self) => again() || self.stop()),
};

/** Runs `work` until `served()`. Virtual time advances only when nothing can run, so a simulated run stops early. */
async function keepBusyUntil(work: BusyWork, ctx: CheckContext, served: () => boolean): Promise<void> {
  const done = condvar<boolean>();
  const start = now();
  let rounds = 0;
  work(() => {
    if (served() || (++rounds > 200 && now() === start)) done.send(true);
    else if (ctx.isOverdue) done.send(false);
    return !done.ready;
  }, ctx);
  ensure(await done, 'other work never got its turn');
}

function fairness(
  rule: string,
  needs: Capability[],
  body: (work: BusyWork, ctx: CheckContext) => Promise<void>,
): Check[] {
  return Object.entries(BUSY_WORK).map(([name, work]) =>
    check(`fairness: ${name} ${rule}`, needs, (ctx) => body(work, ctx)),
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

  check('postpone: runs before the loop next waits', [], async (ctx) => {
    // A loop that waited first would wait for an hour.
    ctx.own(timer(3_600_000, () => {}));
    await sleep(1);
    const done = condvar();
    const chain = (left: number): void => (left > 0 ? postpone(() => chain(left - 1)) : done.send());
    chain(20);
    await done;
  }),

  check('idle: runs again and again while nothing else fires', [], async (ctx) => {
    const [called, done] = countCalls(20);
    ctx.own(idle(called));
    await done;
  }),

  check('idle: does not run in a turn in which another watcher fires', [], async (ctx) => {
    const done = condvar();
    let busyTurns = 0;
    ctx.own(idle(() => done.send()));
    io(memoryPair(ctx)[0], 'w', (watcher) => ++busyTurns === 20 && watcher.stop());
    await done;
    equal(busyTurns, 20, 'the busy turns before the first idle one');
  }),

  ...fairness('starve no other watcher', [], async (work, ctx) => {
    const [called, others] = countCalls(Object.keys(BUSY_WORK).length);
    let rounds = 0;
    await keepBusyUntil(work, ctx, () => {
      if (++rounds === 1) for (const other of Object.values(BUSY_WORK)) other(() => Boolean(called()), ctx);
      ensure(rounds < 100, 'work that was due waited for 100 turns');
      return others.ready;
    });
    const later = sleep(5);
    await keepBusyUntil(work, ctx, () => later.ready);
    await later;
  }),

  ...fairness('do not starve the host', [], async (work, ctx) => {
    let served = false;
    const hostTimer = setTimeout(() => {
      served = true;
    }, 1);
    ctx.defer(() => clearTimeout(hostTimer));
    await keepBusyUntil(work, ctx, () => served);
  }),

  ...fairness('do not starve a socket', ['tcp'], async (work, ctx) => {
    const [writer, reader] = await tcpPair(ctx);
    const arrived = ready(reader, 'r');
    writer.write(encode('x'));
    await keepBusyUntil(work, ctx, () => arrived.ready);
    await arrived;
  }),
];
