// A busy machine makes any timer late, so these checks use only lower bounds and order.
import { all, condvar, deadline, type Future, now, sleep, type Timer, time, timer } from '@anyevent/core';
import { ensure, equal, fails, never } from '../harness/assert.js';
import { type Check, check } from '../harness/check.js';
import { stall } from '../harness/host.js';
import { countCalls, waitTurns } from '../harness/waiting.js';

/** The floating-point error of adding and subtracting clock readings. */
const ROUNDING = 1e-6;

function ensureElapsed(start: number, ms: number, what: string): void {
  const elapsed = now() - start;
  ensure(elapsed >= ms - ROUNDING, `${what} of ${ms} ms fired after ${elapsed} ms`);
}

/** Delays one tick, and races the next one against a reference timer set for 5 ms after that tick's correct time. */
async function returnsToPhase(): Promise<boolean> {
  const won = condvar<boolean>();
  let reference: Timer | undefined;
  const tick = (): void => {
    const ticked = now();
    const lateness = (ticked - start + ROUNDING) % 20;
    if (reference) won.send(true);
    // With so little delay, a drifting tick would also win. Only virtual time has no delay at all.
    else if (lateness > 2 * ROUNDING && lateness < 6) won.send(false);
    else {
      reference = timer(25 - lateness, () => won.send(false));
      // A drifting tick would also beat a reference that a pause has delayed.
      if (now() - ticked > 0.5) won.send(false);
    }
  };
  const subject = timer(20, tick, { interval: 20 });
  const start = now();
  stall(28);
  await won;
  subject.stop();
  reference?.stop();
  return won;
}

export const timerChecks: Check[] = [
  check('clock: now() never goes back, and time() is in milliseconds since 1970', [], async () => {
    const start = time();
    ensure(Number.isFinite(start) && start >= 0, `time() is ${start}`);
    for (let reading = 0, last = now(); reading < 5000; reading++) {
      if (reading % 1000 === 0) await sleep(5);
      const next = now();
      ensure(next >= last, `now() went from ${last} to ${next}`);
      last = next;
    }
    ensure(time() - start >= 10, `time() moved by ${time() - start} in 25 ms or more`);
  }),

  check("clock: it runs no faster than the host's", [], async () => {
    // Virtual time stands still while code runs, and real time keeps pace with the host's.
    const hostStart = performance.now();
    const start = now();
    stall(20);
    const elapsed = now() - start;
    const hostElapsed = performance.now() - hostStart;
    ensure(elapsed <= hostElapsed * 1.25 + 2, `now() moved by ${elapsed} in ${hostElapsed} ms`);
  }),

  check('clock: it is read afresh, not once a turn', [], async () => {
    // A virtual clock also stands still during a stall, but it does not jump ahead for it afterwards.
    await sleep(0);
    const start = now();
    stall(15);
    const moved = now() > start;
    await sleep(0);
    ensure(moved || now() - start < 15, 'now() stood still for 15 ms, and then caught up: timers would fire early');
  }),

  check('timer: never fires early', [], async () => {
    const delays = [0, 0.3, 1, 1.5, 2, 3.7, 5, 10, 10.9, 25];
    const measure = (delay: number): Future<void> => {
      const fired = condvar();
      const start = now();
      timer(delay, () => {
        ensureElapsed(start, delay, 'a timer');
        fired.send();
      });
      return fired;
    };
    // Test them together, where one could fire in another's turn, and alone, where one pause cannot hide them all.
    await all(delays.map(measure));
    for (const delay of delays) await measure(delay);
  }),

  check('timer: counts from the call, not from the start of the turn', [], async () => {
    const done = condvar();
    timer(0, () => {
      stall(15);
      const start = now();
      timer(10, () => {
        ensureElapsed(start, 10, 'a timer that was set late in a turn');
        done.send();
      });
    });
    await done;
  }),

  check('timer: fires in order of deadline', [], async () => {
    const [fired, done] = countCalls(60);
    let latest = -Infinity;
    for (let index = 0; index < 60; index++) {
      const delay = (index * 7) % 20;
      const earliest = now() + delay;
      timer(delay, () => {
        ensure(due >= latest, `a timer of ${delay} ms fired after one whose deadline was later`);
        latest = Math.max(latest, earliest);
        fired();
      });
      const due = now() + delay;
    }
    await done;
  }),

  check('timer: ties fire in order of creation', [], async () => {
    for (const delay of [0, 3]) {
      const created = Array.from({ length: 50 }, (_, index) => index);
      const order: number[] = [];
      for (const index of created) timer(delay, () => order.push(index));
      stall(delay + 1);
      await sleep(delay);
      equal(order, created, `the order of timers of ${delay} ms`);
    }
  }),

  check('timer: an earlier one that is set later still wakes the loop', [], async () => {
    const late = timer(3_600_000, never('a timer of an hour fired'));
    // After a stall a timer is due at once and needs no wake-up, so one round is not enough.
    for (let round = 0; round < 10; round++) await sleep(5);
    late.stop();
  }),

  check('timer: any length works, and Infinity never fires', [], async () => {
    const delays = [2 ** 31, 2 ** 32 + 1, Number.MAX_SAFE_INTEGER, Infinity];
    const timers = delays.map((delay) => timer(delay, never(`a timer of ${delay} ms fired`)));
    await sleep(20);
    for (const each of timers) {
      ensure(each.active, 'a long timer stopped by itself');
      each.stop();
    }
  }),

  check('timer: a negative delay is 0', [], async () => {
    const order: number[] = [];
    for (const delay of [0, -1000, -Infinity]) timer(delay, () => order.push(delay));
    await waitTurns();
    equal(order.map(String), ['0', '-1000', '-Infinity'], 'the order');
  }),

  check('timer: restart waits again, also after firing or stopping', [], async () => {
    let fired = condvar();
    const subject = timer(3_600_000, () => fired.send());
    for (const before of [
      (): void => {},
      (): void => ensure(!subject.active, 'a timer is active after firing'),
      (): void => subject.stop(),
    ]) {
      before();
      fired = condvar();
      const start = now();
      subject.restart(5);
      await fired;
      ensureElapsed(start, 5, 'a restarted timer');
    }
  }),

  check('timer: an interval drops the ticks that it missed', [], async () => {
    const [ticked, done] = countCalls(4);
    const start = now();
    let ticksPassed = 0;
    const subject = timer(
      5,
      () => {
        ensureElapsed(start, 5 * (ticksPassed + 1), 'the next tick');
        stall(12);
        ticksPassed = Math.max(ticksPassed + 1, Math.floor((now() - started) / 5));
        ticked();
      },
      { interval: 5 },
    );
    const started = now();
    await done;
    subject.stop();
  }),

  check('timer: an interval keeps its phase', [], async () => {
    // A tick is correctly dropped if the machine pauses at the wrong moment, so one success in many is enough.
    for (let tries = 0; tries < 30; tries++) if (await returnsToPhase()) return;
    ensure(false, 'after a late tick, the next one is late too');
  }),

  check("timer: sleep and deadline follow the backend's clock", [], async (ctx) => {
    const start = now();
    const signal = ctx.own(deadline(15));
    await sleep(5);
    ensureElapsed(start, 5, 'a sleep');
    await fails(() => sleep(3_600_000, { signal }), 'ETIMEDOUT', 'a sleep past its deadline');
    ensureElapsed(start, 15, 'a deadline');
  }),
];
