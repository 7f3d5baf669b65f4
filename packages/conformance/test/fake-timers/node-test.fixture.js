// fake-timers.slow.test.ts runs this in a process of its own, which has to end by itself.
import assert from 'node:assert/strict';
import { mock, test } from 'node:test';
import { traffic } from './traffic.js';

const { order, identity } = JSON.parse(process.env.FAKE_TIMERS);

test('sockets work under mock timers, and timers run in real time during and after them', async () => {
  if (order === 'before the import') mock.timers.enable();
  const ae = await import('@anyevent/core');
  await import(`@anyevent/backend-${process.env.ANYEVENT_BACKEND}/register`);
  if (order === 'after the first use') await ae.sleep(1);
  if (order !== 'before the import') mock.timers.enable();

  assert.equal(await traffic(ae, identity), 'tcp tls ws child');
  const stopped = ae.timer(5, () => assert.fail('a stopped timer fired'));
  stopped.stop();
  await ae.sleep(10);
  const spanning = ae.sleep(10);
  mock.timers.runAll();
  mock.timers.reset();
  await spanning;
  assert.equal(await traffic(ae, identity), 'tcp tls ws child');
});
