// The message and the page of a failure in the example service, which has several programs and real databases.
import '@anyevent/sim/node';
import { pathToFileURL } from 'node:url';
import { simulate } from '@anyevent/sim';
import { expect, test, vi } from 'vitest';
import { shopWith } from '../../examples/dist/service/scenario.js';
import { launchChromium } from '../support/chromium.js';
import { scratchFolder } from '../support/program.js';

test('the message and the page show why an order was billed twice', async () => {
  const shop = shopWith('worker.ts');
  const trace = await simulate({ faults: [] }, (sim) => shop(sim).then(() => sim.trace));
  const billing = trace.find(({ text }) => text === 'billing order-2');
  const reply = trace.find(({ at, from, to }) => at > billing.at && from === 'postgres' && to === 'worker');
  const faults = [{ at: Math.floor(reply.at), kind: 'redeploy', machines: ['worker'], duration: 20 }];

  vi.stubEnv('ANYEVENT_TRACE', scratchFolder());
  const { message } = await simulate({ faults }, shop).catch((error) => error);
  expect(message).toMatch(/^After order-2, Ada is billed \$30 .*WITH sale AS .*\n> .*redeploy.*killed by SIGTERM/s);
  expect(message).toMatch(/The last output of worker:\n( {2}.*\n)* {2}billing order-2\n/);

  const page = await (await launchChromium()).newPage({ offline: true, viewport: { width: 1320, height: 900 } });
  await page.goto(pathToFileURL(/^Its page is (.*)$/m.exec(message)[1]).href);
  expect(await page.textContent('.picked .label')).toBe('redeploy');
  await page.click('button:has-text("Follow order-2")');
  const lines = await page.locator('.row .text').allTextContents();
  const accepted = '202 Accepted  {"id":"order-2"}';
  const attempt = [
    '"order-2"',
    'billing order-2',
    'SISMEMBER billed order-2',
    expect.stringMatching(/^WITH sale AS \(UPDATE orders .* \[order-2]$/),
  ];
  // The API's response and the worker's first attempt may arrive in any order.
  expect(lines).toContain(accepted);
  expect(lines.filter((line) => line !== accepted)).toEqual([
    'PUT /orders/order-2  {"customer":"ada","price":10}',
    'INSERT INTO orders VALUES ($1, $2, $3) ON CONFLICT DO NOTHING  [order-2, ada, 10]',
    'LPUSH queued order-2',
    ...attempt,
    'worker is told to stop, for a redeploy that takes 20 ms',
    ...attempt,
    'SADD billed order-2',
    'LREM active 1 order-2',
    'After order-2, Ada is billed $30 instead of $20',
  ]);
  const lane = await page.locator('.heads [title=worker]').boundingBox();
  const line = await page.locator('.row.log .text', { hasText: 'billing' }).first().boundingBox();
  expect(line.x).toBeCloseTo(lane.x + lane.width / 2, -1);
});
