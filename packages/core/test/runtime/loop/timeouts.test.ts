// The rules of a timeout's expiry, on a loop whose clock and polls the test moves by hand.
import { tcpConnect, withBackend } from '@anyevent/core';
import { defineBackend, Loop } from '@anyevent/core/backend';
import { expect, test } from 'vitest';

function testByHand(name, body, { polling = true } = {}) {
  test(name, () => {
    const host = { now: 0, polls: [], reply: undefined };
    const nothing = () => {};
    const loop = new Loop({
      now: () => host.now,
      time: () => host.now,
      nextTurn: nothing,
      wakeAt: nothing,
      keepAlive: nothing,
      uncaught: (error) => expect.fail(error),
      ...(polling && { afterPoll: (done) => host.polls.push(done) }),
    });
    const connect = (_to, reply) => {
      host.reply = reply;
    };
    const runAt = (now) => {
      host.now = now;
      do loop.turn();
      while (loop.nextDeadline === -Infinity);
    };
    const poll = () => {
      host.polls.shift()();
      runAt(host.now);
    };
    return withBackend(defineBackend('by hand', loop, { tcp: { connect } }), () => {
      const connecting = tcpConnect('127.0.0.1:1', { connectTimeout: 100 });
      connecting.cb(nothing);
      const outcome = () => {
        try {
          return connecting.ready ? connecting.recv() : 'pending';
        } catch (error) {
          return error.code;
        }
      };
      runAt(0);
      body({ host, loop, runAt, poll, outcome });
    });
  });
}

testByHand('a timeout expires only after a poll, and stays listed until then', ({ loop, runAt, poll, outcome }) => {
  const listed = loop.list();
  runAt(100);
  expect([outcome(), loop.list(), loop.stuck]).toEqual(['pending', listed, false]);
  poll();
  expect([outcome(), loop.list()]).toEqual(['ETIMEDOUT', []]);
});

testByHand('what the poll brings cancels the expiry', ({ host, loop, runAt, poll, outcome }) => {
  runAt(100);
  host.reply.reject(Object.assign(new Error('refused'), { code: 'ECONNREFUSED' }));
  poll();
  expect([outcome(), loop.list(), host.polls]).toEqual(['ECONNREFUSED', [], []]);
});

testByHand('a stall during the poll calls for another', ({ host, runAt, poll, outcome }) => {
  runAt(100);
  host.now = 600;
  poll();
  expect(outcome()).toBe('pending');
  poll();
  expect(outcome()).toBe('ETIMEDOUT');
});

testByHand('a loop that never falls quiet still times out', ({ loop, runAt, poll, outcome }) => {
  runAt(100);
  let polls = 0;
  for (; outcome() === 'pending' && polls < 100; polls++) {
    loop.post({ run() {} });
    poll();
  }
  expect([outcome(), polls]).toEqual(['ETIMEDOUT', 8]);
});

for (const [late, extension] of [
  [50, 50],
  [5000, 100],
]) {
  testByHand(
    `a timeout of 100 ms that is ${late} ms late waits ${extension} ms more`,
    ({ host, runAt, poll, outcome }) => {
      runAt(100 + late);
      runAt(100 + late + extension - 1);
      expect(host.polls).toEqual([]);
      runAt(100 + late + extension);
      poll();
      expect(outcome()).toBe('ETIMEDOUT');
    },
  );
}

testByHand('a poll that never comes is given up, but not because of a stall', ({ runAt, outcome }) => {
  runAt(100);
  runAt(9000);
  expect(outcome()).toBe('pending');
  runAt(11_000);
  expect(outcome()).toBe('ETIMEDOUT');
});

testByHand(
  'with a driver that has no afterPoll, it expires as a timer does',
  ({ runAt, outcome }) => {
    runAt(5000);
    expect(outcome()).toBe('ETIMEDOUT');
  },
  { polling: false },
);
