import timers from 'node:timers/promises';
import { brief } from './record.js';

/** Gives `body` a function that makes noting callbacks, and one that ends the test. */
const ordered = (body) => (record) =>
  new Promise((done) => body((text) => () => record.note('order', text), done, record));

export const bodies = {
  'ticks and promise jobs run between timers, and between immediates': ordered((note, done) => {
    const busy = (name) => () => {
      note(name)();
      Promise.resolve().then(note(`promise of ${name}`));
      process.nextTick(note(`tick of ${name}`));
    };
    setTimeout(busy('timer 1'), 5);
    setTimeout(busy('timer 2'), 5);
    setTimeout(() => {
      setImmediate(busy('immediate 1'));
      setImmediate(() => setImmediate(done));
      setImmediate(busy('immediate 2'));
    }, 5);
  }),

  'a timer that is due can still be cleared, by object or by number': ordered((note, done) => {
    setTimeout(() => {
      clearTimeout(second);
      clearTimeout(third);
    }, 5);
    const second = setTimeout(note('second'), 5);
    const third = Number(setTimeout(note('third'), 5));
    setTimeout(note('fourth'), 5);
    setTimeout(done, 5);
  }),

  'so can an immediate': ordered((note, done) => {
    clearImmediate(setImmediate(note('cleared at once')));
    for (let count = 0; count < 3; count++) setImmediate(note('filler'));
    setImmediate(() => {
      clearImmediate(second);
      third[Symbol.dispose]();
    });
    const second = setImmediate(note('second'));
    const third = setImmediate(note('third'));
    setImmediate((...args) => note(args.join())(), 1, 2);
    setImmediate(done);
  }),

  'an interval gets its arguments and itself, until it is cleared from inside': ordered((note, done) => {
    let count = 0;
    const interval = setInterval(
      function (word) {
        note(`${word} ${this === interval}`)();
        if (++count < 3) return;
        clearInterval(interval);
        setTimeout(done, 20);
      },
      2,
      'tick',
    );
  }),

  'refresh works inside the callback and after it, but not after clearing': ordered((note, done) => {
    let count = 0;
    const timer = setTimeout(
      (word) => {
        note(`${word} ${++count}`)();
        if (count === 1) timer.refresh();
        else if (count === 2) setImmediate(() => timer.refresh());
        else setImmediate(finish);
      },
      2,
      'fired',
    );
    const finish = () => {
      clearTimeout(timer);
      timer.refresh();
      setTimeout(done, 20);
    };
  }),

  'an unreferenced timer fires, and odd delays count as 1 ms': ordered((note, done, record) => {
    const timer = setTimeout(note('unreferenced'), 1).unref();
    record.note('order', timer.hasRef(), timer.ref().hasRef(), timer.unref().hasRef());
    for (const delay of [0, undefined, '1', 1.9]) setTimeout(note(`delay ${delay}`), delay);
    setTimeout(done, 10);
  }),

  async 'a timer that a busy loop has passed is due, and a new one counts from the end of that loop'(record) {
    await timers.setImmediate();
    setTimeout(() => record.note('order', 'passed'), 10);
    for (const until = Date.now() + 20; Date.now() < until; );
    const end = performance.now();
    const waited = timers.setTimeout(30).then(() => performance.now() - end);
    for (let turn = 0; turn < 2; turn++) await timers.setImmediate();
    record.note('order', 'two turns later');
    record.note('waited', (await waited) >= 28);
  },

  'an unreferenced immediate runs before the timer that wakes the loop': ordered((note, done, record) => {
    setTimeout(() => {
      const immediate = setImmediate(note('unreferenced')).unref();
      record.note('order', immediate.hasRef(), immediate.ref().hasRef(), immediate.unref().hasRef());
      setTimeout(() => done(note('timer')()), 5);
    }, 1);
  }),

  'an immediate has its reference until it runs': ordered((note, done) => {
    for (let count = 0; count < 3; count++) setImmediate(() => note(last.hasRef())());
    const last = setImmediate(() => done(note(last.hasRef())()));
  }),

  'a callback may have properties named apply and call': ordered((note, done) => {
    const callback = Object.assign(note('called'), { apply: null, call: null });
    setImmediate(callback, 1);
    setTimeout(callback, 1, 1);
    setTimeout(() => setImmediate(done), 1);
  }),

  async 'timers/promises, and AbortSignal.timeout'(record) {
    record.note('order', await timers.setTimeout(2, 'slept'), await timers.setImmediate('yielded'));
    const failure = await timers.setTimeout(3_600_000, '', { signal: AbortSignal.timeout(5) }).catch((error) => error);
    record.note('order', brief(failure), failure.cause.name);
    let count = 0;
    for await (const value of timers.setInterval(2, 'again')) {
      record.note('order', value);
      if (++count === 2) break;
    }
  },
};
