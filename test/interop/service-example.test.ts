import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { scratchFolder, start } from '../support/program.js';

const run = (args, env) => start(process.execPath, ['examples/dist/service/main.js', ...args], { env }).done;

test('passes without faults, bills an order twice under chaos, and passes with the fixed worker', async () => {
  const { code, stdout, stderr } = await run(['8'], { ANYEVENT_TRACE: scratchFolder() });
  expect([code, stderr]).toEqual([0, '']);
  expect(stdout).toMatch(/^Without faults, the service passes\./);

  const [failure, ordered, billed] = /^Ada ordered for \$(\d+), but was billed \$(\d+)$/m.exec(stdout);
  expect(Number(billed)).toBeGreaterThan(Number(ordered));
  const [, before, after] = /^Shrunk from (\d+) faults? to (\d+), /m.exec(stdout).map(Number);
  expect(after).toBeGreaterThan(0);
  expect(after).toBeLessThanOrEqual(Math.min(before, 3));
  const page = readFileSync(/^Its page is (.*)$/m.exec(stdout)[1], 'utf8');
  expect(page).toContain(`<h1>${failure}`);
  expect(page).toContain('UPDATE customers SET total');

  expect(stdout).toMatch(/passes that replay, and seed \d+ with all its faults.\nIt also passes 8 seeds of chaos.\n$/);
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
