// The command anyevent-sim, with real processes and real test runners.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test, vi } from 'vitest';
import { root, scratchFolder, start } from '../support/program.js';

const COMMAND = join(root, 'packages/sim/bin/anyevent-sim.js');
const SIM = JSON.stringify(pathToFileURL(join(root, 'packages/sim/dist/bundle/index.js')));

const run = (args, options = undefined) => start(process.execPath, [COMMAND, ...args], options);
const range = (count) => Array.from({ length: count }, (_, index) => index + 1);

/** Writes a file that explores two seeds. `numbersIn` returns the sorted numbers that `record` wrote to a log. */
function searchFile({ before = '', body = '', wrap = (call) => `await ${call}` } = {}) {
  const folder = scratchFolder();
  const file = join(folder, 'search.test.mjs');
  const call = `explore({ runs: 2 }, async (sim) => { record('seeds', sim.seed); ${body} })`;
  for (const log of ['seeds', 'pids']) writeFileSync(join(folder, log), '');
  writeFileSync(
    file,
    `import fs from 'node:fs';
    import { explore } from ${SIM};
    const folder = ${JSON.stringify(folder)};
    const record = (log, number) => fs.appendFileSync(folder + '/' + log, number + ' ');
    record('pids', process.pid);
    ${before}
    ${wrap(call)}`,
  );
  const numbersIn = (log) =>
    (readFileSync(join(folder, log), 'utf8').match(/\d+/g) ?? []).map(Number).sort((a, b) => a - b);
  return { folder, file, command: ['--', process.execPath, file], numbersIn };
}

/** A process that nobody has reaped yet has still ended. */
function isRunning(pid) {
  try {
    return !/\) Z /.test(readFileSync(`/proc/${pid}/stat`, 'utf8'));
  } catch {
    return false;
  }
}

test('runs each seed once, and prints the seeds, faults and virtual time', async () => {
  const body = `sim.host('a', () => {}); await sim.chaos({ machines: ['a'], duration: 60_000 }); record('faults', sim.faults.length);`;
  const { command, numbersIn } = searchFile({ body });
  const { code, stdout, stderr } = await run(['--workers', '3', '--runs', '10', ...command]).done;
  const faults = numbersIn('faults').reduce((sum, count) => sum + count);
  expect([code, stderr, numbersIn('seeds')]).toEqual([0, '', range(10)]);
  expect(stdout).toMatch(`10 seeds passed, with ${faults} faults and 10.0 min of virtual time`);
});

test('shards cover a search once, whatever their numbers of workers, and an empty one passes', async () => {
  const { command, numbersIn } = searchFile();
  const results = await Promise.all([
    run(['--workers', '1', '--runs', '20', '--shard', '1/3', ...command]).done,
    run(['--workers', '3', '--runs', '20', '--shard', '2/3', ...command]).done,
    run(['--workers', '2', '--runs', '20', ...command], { env: { ANYEVENT_SHARD: '3/3' } }).done,
    run(['--workers', '1', '--shard', '3/3', ...command]).done,
  ]);
  expect([results.map(({ code }) => code), numbersIn('seeds')]).toEqual([[0, 0, 0, 0], range(20)]);
});

test('--for lifts the limit on runs, unless --runs sets one', async () => {
  const [unlimited, limited] = [searchFile({ body: 'if (sim.seed === 3) process.exit();' }), searchFile()];
  await run(['--workers', '1', '--for', '1h', ...unlimited.command]).done;
  await run(['--workers', '1', '--for', '1h', '--runs', '3', ...limited.command]).done;
  expect([unlimited.numbersIn('seeds'), limited.numbersIn('seeds')]).toEqual([range(3), range(3)]);
});

test('--for ends the search once its time has passed', async () => {
  const began = performance.now();
  const { code } = await run(['--workers', '1', '--for', '1.5s', ...searchFile().command]).done;
  expect(code).toBe(0);
  expect(performance.now() - began).toBeGreaterThanOrEqual(1500);
});

test('with ANYEVENT_SEED runs that seed once', async () => {
  const { command, numbersIn } = searchFile();
  await run(['--workers', '3', ...command], { env: { ANYEVENT_SEED: '77' } }).done;
  expect(numbersIn('seeds')).toEqual([77]);
});

test.each([
  ['node:test', [process.execPath, '--test']],
  ['vitest', [join(root, 'node_modules/.bin/vitest'), 'run', '--globals']],
])('counts the seeds that run under %s', async (name, runner) => {
  const before = name === 'vitest' ? '' : `import { test } from 'node:test';`;
  const { folder, numbersIn } = searchFile({ before, wrap: (call) => `test('search', () => ${call});` });
  const { stdout } = await run(['--workers', '2', '--runs', '7', '--', ...runner], { cwd: folder }).done;
  expect([stdout, numbersIn('seeds')]).toEqual([expect.stringContaining('7 seeds passed'), range(7)]);
});

test("at a failure prints only that worker's output, and kills descendants that ignore SIGTERM", async () => {
  const { file, numbersIn } = searchFile({
    before: `process.on('SIGTERM', () => {});
      console.log('this is', process.env.ANYEVENT_SHARD);
      record('ready', 1);
      while (fs.statSync(folder + '/ready').size < 4) await new Promise((resolve) => setTimeout(resolve, 10));`,
    body: `if (sim.seed === 4) throw new Error('sold twice');`,
  });
  const shell = ['sh', '-c', '"$0" "$1"; exit $?', process.execPath, file];
  const { code, stdout, stderr } = await run(['--workers', '2', '--for', '1m', '--', ...shell]).done;
  expect([code, stdout.match(/this is .*/g)]).toEqual([1, ['this is 2/2']]);
  expect(stdout).toMatch(/sold twice.*simulate\({ seed: 4 }/s);
  expect(stderr).toContain('the worker for shard 2/2 exited with code 1');
  await vi.waitFor(() => expect(numbersIn('pids').filter(isRunning)).toEqual([]), 10_000);
});

test('on a terminal shows progress, and SIGINT stops the workers', async () => {
  const { command, numbersIn } = searchFile();
  const terminal = ['--import', 'data:text/javascript,process.stderr.isTTY=true', COMMAND];
  const search = start(process.execPath, [...terminal, '--workers', '2', '--for', '1m', ...command], {
    env: { TERM: 'xterm' },
  });
  await search.printed(/: [1-9]\d* seeds passed/);
  const { code, stderr } = await search.stop('SIGINT');
  expect([code, numbersIn('pids').filter(isRunning)]).toEqual([130, []]);
  expect(stderr).toMatch(/stopped by SIGINT. Until then, \d+ seeds passed/);
});

test.each([
  [['--', process.execPath, '-e', '0'], 1, /explored nothing/],
  [['--', 'no-such-program'], 2, /cannot run "no-such-program".*ENOENT/],
  [['node', 'test.mjs'], 2, /put the command after "--"/],
  [['--workers', '0', '--', 'true'], 2, /--workers must be an integer from 1/],
  [['--runs', 'many', '--', 'true'], 2, /--runs must be an integer/],
  [['--for', '10', '--', 'true'], 2, /--for must be a time with a unit/],
  [['--shard', '3/2', '--', 'true'], 2, /--shard must be I\/N/],
  [['--seeds', '3', '--', 'true'], 2, /--seeds/],
])('%j exits with %d and says why', async (args, code, message) => {
  expect(await run(args).done).toMatchObject({ code, stderr: expect.stringMatching(message) });
});
