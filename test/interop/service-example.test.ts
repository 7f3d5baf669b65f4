// SCREENSHOT=docs/simulation/failure.png saves the example's failure page for the manual.
import { readFileSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { launchChromium } from '../support/chromium.js';
import { scratchFolder, start } from '../support/program.js';

const run = (args, env) => start(process.execPath, ['examples/dist/service/main.js', ...args], { env }).done;

test('passes without faults, bills an order twice under chaos, and passes with the fixed worker', async () => {
  const { code, stdout, stderr } = await run(['8'], { ANYEVENT_TRACE: scratchFolder() });
  expect([code, stderr]).toEqual([0, '']);
  expect(stdout).toMatch(/^Without faults, the service passes\./);

  const [failure, billed, ordered] = /^After order-\d+, Ada is billed \$(\d+) instead of \$(\d+)$/m.exec(stdout);
  expect(Number(billed)).toBeGreaterThan(Number(ordered));
  const [, before, after] = /^Shrunk from (\d+) faults? to (\d+), /m.exec(stdout).map(Number);
  expect(after).toBeGreaterThan(0);
  expect(after).toBeLessThanOrEqual(Math.min(before, 3));
  expect(stdout).toMatch(/passes that replay, and seed \d+ with all its faults.\nIt also passes 8 seeds of chaos.\n$/);

  const page = await (await launchChromium()).newPage({ offline: true, viewport: { width: 1400, height: 790 } });
  await page.goto(pathToFileURL(/^Its page is (.*)$/m.exec(stdout)[1]).href);
  expect(await page.textContent('h1')).toBe(failure);
  await page.click('button:has-text("Follow order-")');
  if (process.env.SCREENSHOT) await page.screenshot({ path: process.env.SCREENSHOT });
}, 400_000);

test('says what to install if a program is missing', async () => {
  const { code, stdout, stderr } = await run([], { CC: 'no-such-compiler', XDG_CACHE_HOME: scratchFolder() });
  expect([code, stdout]).toEqual([1, '']);
  expect(stderr).toMatch(/^[^\n]*apt-get install gcc[^\n]*\n$/);
});

test('the README shows the whole difference between the two workers', () => {
  const linesOf = (path) => readFileSync(new URL(`../../examples/${path}`, import.meta.url), 'utf8').split('\n');
  const readme = linesOf('README.md');
  const without = (sign, file) => linesOf(`src/service/shop/${file}`).filter((line) => !readme.includes(sign + line));
  expect(without('+', 'worker-fixed.ts')).toEqual(without('-', 'worker.ts'));
});
