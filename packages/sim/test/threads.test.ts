import { nodeBackend } from '@anyevent/backend-node';
import * as ae from '@anyevent/core';
import { simulate } from '@anyevent/sim';
import { expect, test, vi } from 'vitest';
import { program } from '../../../test/support/program.js';
import { moduleOf } from '../../../test/support/threads.js';

const SOURCE = `
  let calls = 0;
  export const count = () => ++calls;
  export const take = (ms) => new Promise((resolve) => setTimeout(resolve, ms, ms));
  export const beat = (cells) => void setInterval(() => Atomics.add(cells, 0, 1), 1);`;

test('calls end in the order in which they were made, and take no virtual time', () =>
  simulate({}, async () => {
    const pool = ae.threadPool(moduleOf(SOURCE), { size: 3 });
    const ended = [];
    const calls = [30, 0, 10].map((ms) => ae.withTimeout(1, pool.call('take', ms)).then((ms) => ended.push(ms)));
    await Promise.all(calls);
    const closed = pool.close();
    pool[Symbol.dispose]();
    await closed;
    expect([ended, ae.now()]).toEqual([[30, 0, 10], 0]);
  }));

test('a pool that a library keeps has its own threads for each life of each machine', async () => {
  const pool = await ae.withBackend(nodeBackend(), () => ae.threadPool(moduleOf(SOURCE)));
  const counts = await simulate({}, async (sim) => {
    const seen = [];
    sim.host('other', async () => seen.push(await pool.call('count')));
    await ae.sleep(1);
    sim.restart('other');
    await ae.sleep(1);
    return [...seen, await pool.call('count'), await pool.call('count')];
  });
  expect(counts).toEqual([1, 1, 1, 2]);
});

test('the end of a run ends its threads', async () => {
  const cells = new Int32Array(new SharedArrayBuffer(4));
  const exited = vi.fn();
  process.once('worker', (worker) => worker.on('exit', exited));
  await simulate({}, () => ae.threadPool(moduleOf(SOURCE)).call('beat', cells));
  await vi.waitFor(() => expect(exited).toHaveBeenCalled(), 10_000);
});

test('a call keeps the process alive, and no longer', async () => {
  const source = `import { simulate } from '@anyevent/sim';
    console.log(await simulate({}, () => ae.threadPool(${JSON.stringify(moduleOf(SOURCE))}).call('take', 30)));`;
  expect(await program(source).done).toMatchObject({ code: 0, stdout: '30\n', stderr: '' });
});
