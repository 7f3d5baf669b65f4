// Follows the simulator's guide: its test finds the bug, its replay repeats it, and its fix passes.
import { mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { codeBlocks, readPage } from '../project/markdown.js';
import { root, scratchFolder, start } from '../support/program.js';

const PACKAGES = { '@anyevent': '.', vitest: '.', express: 'test', pg: 'test' };
const LOST_DEPOSIT = /the balance after deposit-\d+: expected \d+ to be \d+/;

const [service, search, replay, fix] = codeBlocks(readPage('docs/simulation/testing.md'))
  .filter(({ info }) => info === 'js')
  .map(({ code }) => code);

async function runVitest(server, testFile) {
  const cwd = scratchFolder();
  mkdirSync(join(cwd, 'node_modules'));
  for (const [name, owner] of Object.entries(PACKAGES)) {
    symlinkSync(join(root, owner, 'node_modules', name), join(cwd, 'node_modules', name));
  }
  writeFileSync(join(cwd, 'package.json'), '{ "type": "module" }');
  writeFileSync(join(cwd, 'server.js'), server);
  writeFileSync(join(cwd, 'bank.test.js'), testFile);
  const args = ['node_modules/vitest/vitest.mjs', 'run', 'bank'];
  const { code, stdout, stderr } = await start(process.execPath, args, { cwd, env: { NO_COLOR: '1' } }).done;
  return { code, output: stdout + stderr };
}

test('the test finds the lost deposit, and the printed call replays it', async () => {
  const found = await runVitest(service, search);
  expect(found.output).toMatch(LOST_DEPOSIT);

  // The call differs between versions of Node, so the guide's own is replaced with the printed one.
  const call = /simulate\(\{.*?\}, deposits\)/s;
  const replayOnly = search.replace('{ explore }', '{ simulate }').replace(/^test\(.*/ms, '');
  const replayed = await runVitest(service, replayOnly + replay.replace(call, call.exec(found.output)[0]));
  expect(replayed.output).toContain(LOST_DEPOSIT.exec(found.output)[0]);
});

test('the test passes with the fix', async () => {
  const fixed = service.replace(/^.*rowCount.*\n.*rowCount.*\n/m, () => `${fix}\n`);
  expect(await runVitest(fixed, search)).toMatchObject({ code: 0 });
});
