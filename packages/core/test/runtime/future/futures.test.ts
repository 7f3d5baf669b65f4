import { AsyncLocalStorage } from 'node:async_hooks';
import { AnyEventError, all, condvar, coroutine, onUncaught, race, sleep } from '@anyevent/core';
import { describe, expect, test, vi } from 'vitest';
import { testOnNode } from '../../../../../test/support/backends.ts';
import { program } from '../../../../../test/support/program.ts';

describe('condvars', () => {
  test('a long chain in which each whenDone ends the next needs no stack', () => {
    const chain = Array.from({ length: 20_000 }, () => condvar());
    for (const [index, cv] of chain.entries()) {
      cv.begin(() => {
        cv.send();
        chain[index + 1]?.end();
      });
    }
    chain[0].end();
    expect(chain.every((cv) => cv.ready)).toBe(true);
  });

  test('any number of races can share a loser, whose own callbacks keep their order', () => {
    const seen = [];
    const loser = condvar();
    const winners = Array.from({ length: 100_000 }, () => condvar());
    loser.cb(() => seen.push('first'));
    const races = winners.map((winner) => race([winner, loser]));
    loser.cb(() => seen.push('last'));
    for (const winner of winners) winner.send('won');
    loser.send('lost');
    expect(races.every((each) => each.recv() === 'won')).toBe(true);
    expect(seen).toEqual(['first', 'last']);
  });

  test('onUncaught runs its handler in the context in which that was given', () => {
    const storage = new AsyncLocalStorage();
    const seen = [];
    using _handler = storage.run('handler', () => onUncaught(() => seen.push(storage.getStore())));
    const cv = condvar();
    cv.cb(() => expect.fail('thrown'));
    storage.run('sender', () => cv.send());
    expect(seen).toEqual(['handler']);
  });

  testOnNode('callbacks run in order inside send, and one that throws stops no other', () => {
    const seen = [];
    const handler = onUncaught((error) => seen.push(error.message));
    const cv = condvar();
    cv.cb((future) => seen.push(future.recv()));
    cv.cb(() => expect.fail('thrown'));
    cv.cb(() => seen.push('last'));
    cv.send('value');
    handler[Symbol.dispose]();
    expect(seen).toEqual(['value', 'thrown', 'last']);
  });

  test('a long chain of sends, or of coroutines, needs no stack', () => {
    const first = condvar();
    let last = first;
    for (let link = 0; link < 50_000; link++) {
      const [before, next] = [last, condvar()];
      before.cb((future) => next.send(future.recv() + 1));
      last = coroutine(function* () {
        return (yield* next) + 1;
      });
    }
    first.send(0);
    expect(last.recv()).toBe(100_000);
  });

  test('the latest whenDone runs at zero, and an unmatched end throws', () => {
    const cv = condvar();
    cv.begin(() => cv.send('first'));
    cv.begin((same) => same.send('second'));
    cv.end();
    expect(cv.ready).toBe(false);
    cv.end();
    expect(cv.recv()).toBe('second');
    expect(() => cv.end()).toThrow(/more often than begin/);
  });

  testOnNode('is a promise in all but class', async () => {
    const failed = condvar();
    failed.croak(new AnyEventError('EPIPE', 'gone'));
    const cleanUp = vi.fn();
    expect(await failed.finally(cleanUp).catch((error) => error.code)).toBe('EPIPE');
    expect(cleanUp).toHaveBeenCalledOnce();
    expect(await Promise.all([sleep(0), sleep(0).then(() => 1)])).toEqual([undefined, 1]);
  });
});

describe('coroutine, all and race', () => {
  test('a croak is thrown at its yield*, and a wrong yield is a TypeError there', () => {
    const cv = condvar();
    const result = coroutine(function* () {
      try {
        yield* cv;
      } catch (error) {
        yield Promise.resolve(error);
      }
    });
    cv.croak(new Error('no'));
    expect(() => result.recv()).toThrow(/must be a Future, after yield\*/);
    expect(() => coroutine(async () => {})).toThrow(/body must be a generator function/);
  });

  test('all keeps the order, and fails with the first failure', () => {
    const [a, b, c] = [condvar(), condvar(), condvar()];
    const [both, three] = [all([a, b, a]), all([a, b, c])];
    b.send('b');
    c.croak(new Error('c'));
    expect(() => three.recv()).toThrow('c');
    a.send('a');
    expect([both.recv(), all([]).recv()]).toEqual([['a', 'b', 'a'], []]);
    expect(() => all([Promise.resolve()])).toThrow(/futures\[0\] must be a Future/);
  });

  test('race gives the first result', () => {
    const [a, b] = [condvar(), condvar()];
    const first = race([a, b]);
    b.send('b');
    a.send('a');
    expect([first.recv(), race([a, b]).recv()]).toEqual(['b', 'a']);
    expect(() => race([])).toThrow(RangeError);
  });
});

test('a failure that nobody looked at is logged, when collected or at exit, and never ends the process', async () => {
  const source = `
    const failed = (name) => { const cv = ae.condvar(); cv.croak(new Error(name)); return cv; };
    const collected = ae.condvar();
    ae.setLogger({ warn: (message) => { console.log(message); collected.send(); } });
    failed('collected');
    for (let tries = 0; tries < 500 && !collected.ready; tries++) { gc(); await ae.sleep(2); }
    console.log('later');
    globalThis.kept = failed('kept');
    await failed('seen').catch(() => {});
    ae.sleep(1, { signal: AbortSignal.abort(new Error('cancelled')) });
    const controller = new AbortController();
    ae.coroutine(function* () { yield* ae.sleep(60_000, controller); });
    controller.abort(new Error('spread'));
    const loser = ae.condvar();
    await ae.race([ae.sleep(0), loser]);
    loser.croak(new Error('loser'));`;
  const { code, stdout } = await program(source, { flags: ['--expose-gc'] }).done;
  expect([
    code,
    ...stdout
      .trim()
      .split(/\n(?! +at )/)
      .map((each) => each.replace(/.*: (\w+)\n +(at failed)[\s\S]*/, '$1 $2')),
  ]).toEqual([0, 'collected at failed', 'later', 'kept at failed']);
});
