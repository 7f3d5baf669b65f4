// A failure in a service of several programs and real databases. SCREENSHOT=docs/simulation/failure.png saves its page for the manual.
import '@anyevent/sim/node';
import { pathToFileURL } from 'node:url';
import { simulate } from '@anyevent/sim';
import { postgres } from '@anyevent/sim/postgres';
import { redis } from '@anyevent/sim/redis';
import { expect, onTestFinished, test, vi } from 'vitest';
import { launchChromium } from '../support/chromium.js';
import { scratchFolder } from '../support/program.js';
import { SCHEMA, shopWith } from './shop/scenario.js';

test('the message and the page show why an order was charged twice', async () => {
  const servers = [await postgres({ setup: SCHEMA }), await redis()];
  onTestFinished(() => Promise.all(servers.map((server) => server.close())));
  const shop = shopWith(...servers);
  const trace = await simulate({ faults: [] }, (sim) => shop(sim).then(() => sim.trace));
  const charge = trace.find(({ text }) => text === 'charged 1200 for order-2');
  const faults = [{ at: Math.ceil(charge.at), kind: 'redeploy', machines: ['worker'], duration: 100 }];

  vi.stubEnv('ANYEVENT_TRACE', scratchFolder());
  const { message } = await simulate({ faults }, shop).catch((error) => error);
  expect(message).toMatch(
    /^order-2 was charged twice.*POST \/charges {2}{"order":"order-2".*\n> .*redeploy.*killed by SIGTERM/s,
  );
  expect(message).toMatch(/The last output of payments:\n {2}charged 1200 for order-2\n/);

  const page = await (await launchChromium()).newPage({ offline: true, viewport: { width: 1320, height: 815 } });
  await page.goto(pathToFileURL(/^Its page is (.*)$/m.exec(message)[1]).href);
  expect(await page.textContent('.picked .label')).toBe('redeploy');
  await page.click('button:has-text("Follow order-2")');
  const attempt = [
    '"order-2"',
    'charging order-2',
    'POST /charges  {"order":"order-2","amount":1200}',
    'charged 1200 for order-2',
  ];
  expect(await page.locator('.row .text').allTextContents()).toEqual([
    'POST /orders  {"id":"order-2","item":"mug"}',
    'INSERT INTO orders (id, item) VALUES ($1, $2)  [order-2, mug]',
    'RPUSH unpaid order-2',
    'order accepted  id="order-2"',
    '202 Accepted  {"id":"order-2"}',
    ...attempt,
    'worker is told to stop, for a redeploy that takes 100 ms',
    ...attempt,
    'UPDATE orders SET paid = true WHERE id = $1  [order-2]',
    '"order-2"',
    expect.stringContaining('"order-2","order-2"'),
    'order-2 was charged twice',
  ]);
  const lane = await page.locator('.heads [title=payments]').boundingBox();
  const line = await page.locator('.row.log .text', { hasText: 'charged' }).first().boundingBox();
  expect(line.x).toBeCloseTo(lane.x + lane.width / 2, -1);
  if (process.env.SCREENSHOT) await page.screenshot({ path: process.env.SCREENSHOT });
});
