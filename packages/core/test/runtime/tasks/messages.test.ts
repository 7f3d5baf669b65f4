import { pureBackend } from '@anyevent/backend-pure';
import * as ae from '@anyevent/core';
import { simulate } from '@anyevent/sim';
import { expect, onTestFinished, test as plainTest } from 'vitest';
import { testOnNode as test, testOn } from '../../../../../test/support/backends.ts';
import { freePort } from '../../../../../test/support/peers.ts';
import { program } from '../../../../../test/support/program.ts';
import { open } from '../../io/handle/kit.ts';
import { HOUR } from './kit.ts';

const testBlocking = testOn(pureBackend);

function strictly() {
  ae.setStrict(true);
  onTestFinished(() => ae.setStrict(false));
}

plainTest.for([
  [() => ae.all([Promise.resolve()]), 'futures[0] must be a Future, not a native promise: fromPromise() converts one'],
  [() => ae.withTimeout(5, () => {}), 'future must be a Future, not a function'],
  [() => ae.withTimeout(ae.condvar(), 5), /^ms must be a number/],
  [() => ae.fromPromise(5), /^source must be a promise/],
  [() => ae.semaphore(0), /^permits must be an integer from 1/],
  [() => ae.semaphore(1).run(ae.condvar()), /^work must be a function, not a Future/],
  [() => ae.channel(-1), /^capacity must be/],
  [() => ae.retry(() => {}, { attempts: 0 }), /^attempts must be/],
  [() => ae.condvar({ onCancel: 1 }), /^onCancel must be a function/],
])('a wrong argument is named: %s', ([call, message]) => expect(call).toThrow(message));

test('yield for yield* is named, whether or not the Future is ready', async () => {
  for (const future of [ae.condvar(), ae.all([])]) {
    const work = ae.coroutine(function* () {
      yield future;
    });
    await expect(work).rejects.toThrow('a coroutine waits with yield*, not yield');
  }
});

test('work that gives nothing to wait for is named', async () => {
  await expect(ae.semaphore(1).run(() => 5)).rejects.toThrow('must be a Future, a generator or a promise, not 5');
});

test('a timeout says what was being waited for', async () => {
  const { handle } = open();
  const both = ae.all([handle.read(ae.chunk(4)), ae.channel().next()]);
  await expect(ae.withTimeout(1, both)).rejects.toThrow(
    '1 ms passed while waiting for 4 bytes from an in-memory stream and a value from a channel',
  );
});

test("a timeout names a WebSocket's end", async () => {
  using server = await ae.httpServer({}, () => ({ webSocket() {} }));
  const socket = await ae.webSocket(`ws://127.0.0.1:${server.address.port}`);
  await expect(ae.withTimeout(1, socket.closed)).rejects.toThrow('waiting for the end of a WebSocket');
  await socket.close();
  await server.close();
});

testBlocking('a recv() that comes to wait for a promise is refused then, and the work goes on', async () => {
  using _ = ae.timer(HOUR, () => {});
  const work = ae.coroutine(function* hash() {
    yield* ae.sleep(1);
    return yield* ae.race([ae.fromPromise(async () => 1), ae.fromPromise(async () => 2)]);
  });
  expect(() => work.recv()).toThrow(/waits for a promise.*threadPool[\s\S]*the coroutine hash waits for race/);
  expect(await work).toBe(1);
});

testBlocking('so is one whose race is cancelled, and then has to wait for its promise too', () => {
  const work = ae.race([ae.fromPromise(() => new Promise(() => {})), ae.sleep(HOUR)]);
  expect(() => ae.withTimeout(1, work).recv()).toThrow(/it waits for a promise.*threadPool/);
});

function* consumer() {
  yield* ae.channel().next();
}
const STUCK = /the coroutine consumer, at .*messages\.test\.ts:\d+:\d+, waits for a value from a channel/;

testBlocking('a blocked deadlock says what each coroutine waits for, and in strict mode where', () => {
  expect(() => ae.coroutine(consumer).recv()).toThrow('the coroutine consumer waits for a value from a channel');
  strictly();
  expect(() => ae.all([ae.coroutine(consumer)]).recv()).toThrow(STUCK);
});

plainTest('a simulated deadlock says where each coroutine waits, on every machine', async () => {
  const run = simulate({}, (sim) => {
    sim.host('worker', () => void ae.coroutine(consumer));
    return ae.condvar();
  });
  await expect(run).rejects.toThrow(new RegExp(`worker \\(.*\\): ${STUCK.source}`));
});

test("in strict mode an operation's failure shows where it was started", async () => {
  const port = await freePort();
  const dialTheDatabase = () => ae.tcpConnect({ host: '127.0.0.1', port }).catch((error) => error.stack);
  expect(await dialTheDatabase()).not.toContain('dialTheDatabase');
  strictly();
  expect(await dialTheDatabase()).toMatch(/The operation was started[\s\S]*dialTheDatabase/);
});

plainTest(
  'what nobody looked at is logged: a timeout, and a failure behind a cancelled shield, but no reason',
  async () => {
    const source = `const failing = ae.coroutine(function* () { yield* ae.sleep(1); throw new Error('behind the shield'); });
    ae.shield(failing).cancel(new Error('only a reason'));
    ae.withTimeout(2, ae.sleep(${HOUR}));
    ae.coroutine(function* () { yield* ae.condvar(); }).cancel('only a word');
    ae.coroutine(function* () {
      const [helper, step] = [ae.sleep(${HOUR}), ae.condvar()];
      step.croak(new Error('also a reason'));
      try { yield* step; } catch (error) { helper.cancel(error); throw error; }
    });`;
    const { stderr } = await program(source).done;
    expect(stderr.match(/(?<=looked at it: ).*/g).sort()).toEqual([
      `ETIMEDOUT: 2 ms passed while waiting for a sleep of ${HOUR} ms`,
      'also a reason',
      'behind the shield',
    ]);
  },
);
