import { expect, test } from 'vitest';
import { certificate } from '../../../../test/support/certificate.js';
import { start } from '../../../../test/support/program.js';
import { describeBackends } from '../backends.js';

const { key, cert } = certificate();
const ORDERS = ['before the import', 'before the first use', 'after the first use'];
const TIMERS = ['Timeout', 'Interval', 'Immediate'].flatMap((kind) => [`set${kind}`, `clear${kind}`]);
const ALL_BUT_NEXT_TICK = [...TIMERS, 'Date', 'Intl', 'hrtime', 'performance', 'queueMicrotask'];

describeBackends((backend) => {
  async function passes(args, settings) {
    const env = { ANYEVENT_BACKEND: backend, FAKE_TIMERS: JSON.stringify({ ...settings, identity: { key, cert } }) };
    const { code, stdout, stderr } = await start(process.execPath, args, { env }).done;
    expect(code, stdout + stderr).toBe(0);
  }
  const vitest = (pool) => [
    'node_modules/vitest/vitest.mjs',
    'run',
    '--bail=1',
    `--root=${import.meta.dirname}`,
    `--pool=${pool}`,
  ];

  test.for(ORDERS)("vitest's default fakes, installed %s", (order) => passes(vitest('forks'), { order }));

  // Node's own sockets stop when process.nextTick is faked, and only the pure backend has them in another thread.
  test.for([ORDERS[0], ORDERS[2]])('all of the fakes that the backend can bear, installed %s', (order) =>
    backend === 'pure'
      ? passes(vitest('threads'), { order, toFake: [...ALL_BUT_NEXT_TICK, 'nextTick'] })
      : passes(vitest('forks'), { order, toFake: ALL_BUT_NEXT_TICK }),
  );

  test.for(ORDERS)("node:test's mock timers, enabled %s", (order) =>
    passes([`${import.meta.dirname}/node-test.fixture.js`], { order }),
  );
});
