import { join } from 'node:path';
import { nodeBackend } from '@anyevent/backend-node';
import { condvar, tcpConnect, tcpServer, withBackend } from '@anyevent/core';
import { defineBackend } from '@anyevent/core/backend';
import { expect, test } from 'vitest';
import { expectNoWatchers } from '../../../../../test/support/backends.js';
import { scratchFolder } from '../../../../../test/support/program.js';

const hangUp = (stream) => stream.close();

/** The node backend, with `before` in front of each Unix connect. What it throws is the attempt's failure. */
function watchedBackend(before) {
  const { loop, hooks } = nodeBackend();
  const connect = (to, reply) => {
    before();
    return hooks.unix.connect(to, reply);
  };
  return defineBackend('watched', loop, { ...hooks, unix: { ...hooks.unix, connect } });
}

test('a crowd gets through a small backlog in a few attempts each', async () => {
  let attempts = 0;
  await withBackend(
    watchedBackend(() => attempts++),
    async () => {
      const path = join(scratchFolder(), 'socket');
      using _server = await tcpServer({ path, backlog: 2 }, hangUp);
      await Promise.all(Array.from({ length: 300 }, () => tcpConnect(path).then(hangUp)));
    },
  );
  expect(attempts).toBeGreaterThan(300);
  expect(attempts).toBeLessThan(900);
});

test('clients that give up, first in line or not, hold up nobody, and the rest keep their order', async () => {
  const retried = condvar();
  let [attempts, busy] = [0, true];
  const backend = watchedBackend(() => {
    if (++attempts === 6) retried.send();
    if (busy) throw Object.assign(new Error('busy'), { code: 'EAGAIN' });
  });
  await withBackend(backend, async () => {
    const path = join(scratchFolder(), 'socket');
    const server = await tcpServer({ path }, hangUp);
    const controller = new AbortController();
    const order = [];
    const visit = (name, signal) => tcpConnect(path, { signal }).then((stream) => order.push(name) && hangUp(stream));
    const visits = ['a', 'b', 'c', 'd', 'e'].map((name) =>
      visit(name, /[abd]/.test(name) ? controller.signal : undefined),
    );
    await retried;
    visits.push(visit('late'));
    controller.abort();
    busy = false;
    await Promise.allSettled(visits);
    expect(order).toEqual(['c', 'e', 'late']);
    server.stop();
    await expectNoWatchers();
  });
});
