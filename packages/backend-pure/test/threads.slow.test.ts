// Thread pools in whole processes: their lifetime, flags and output, blocked and awaiting.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { build } from 'esbuild';
import { describe, expect, onTestFinished, test } from 'vitest';
import { program, root, scratchFolder, start } from '../../../test/support/program.js';
import { moduleOf } from '../../../test/support/threads.js';
import { FILL_HEAP, linesOf } from './support.js';

const poolOf = (source, name = undefined) =>
  `const pool = ae.threadPool(${JSON.stringify(moduleOf(source, name))}, { size: 1 });`;

describe.for([
  ['blocked', 'pure', '(future) => future.recv()'],
  ['awaiting', 'node', '(future) => future'],
])('with the main thread %s', ([, backend, wait]) => {
  const start = `const wait = ${wait};
    const failure = async (future) => { try { await wait(future); } catch (error) { return error; } };`;
  const run = (source, options = {}) => program(start + source, { backend, ...options }).done;
  const prints = (stdout) => ({ code: 0, stdout, stderr: '' });

  test('a call keeps the process alive, and an idle thread does not, whatever it has left running', async () => {
    const pool = poolOf(`setInterval(() => {}, 1000);
      export const f = () => new Promise((resolve) => setTimeout(resolve, 30, 'done'));`);
    expect(await run(`${pool} console.log(await wait(pool.call('f')));`)).toMatchObject(prints('done\n'));
  });

  test('the next call waits for a cancelled one that is inside a native call', async () => {
    const marker = JSON.stringify(join(scratchFolder(), 'marker'));
    const pool = poolOf(`import { execFileSync } from 'node:child_process';
      import { readFileSync } from 'node:fs';
      export const slow = () => execFileSync('sh', ['-c', 'printf running > "$0"; sleep 0.3; printf ended > "$0"', ${marker}]);
      export const look = () => readFileSync(${marker}, 'utf8');`);
    const source = `${pool} const slow = pool.call('slow');
      while (!process.getBuiltinModule('node:fs').existsSync(${marker})) await wait(ae.sleep(1));
      slow.cancel();
      console.log(await wait(pool.call('look')));`;
    expect(await run(source)).toMatchObject(prints('ended\n'));
  });

  test('a waiting call that is cancelled is released while the thread is still busy', async () => {
    const source = `${poolOf('export const f = () => new Promise(() => {});')}
      pool.call('f');
      const cancelled = Array.from({ length: 100 }, () => pool.call('f')).map((call) => (call.cancel(), new WeakRef(call)));
      await wait(ae.sleep(0));
      await new Promise(setImmediate);
      gc();
      console.log(cancelled.filter((call) => call.deref()).length);
      pool[Symbol.dispose]();`;
    expect(await run(source, { flags: ['--expose-gc'] })).toMatchObject(prints('0\n'));
  });

  test('output comes before the result, and none is lost when the thread is ended', async () => {
    const pool = poolOf(`export function f() {
      for (let line = 0; line < 1000; line++) console.log('line');
      process.stdout.write(Buffer.from('bytes '));
      process.stdout.write('6865780a', 'hex');
      console.error('warning');
    }`);
    expect(
      await run(`${pool} await wait(pool.call('f')); pool[Symbol.dispose](); console.log('after');`),
    ).toMatchObject({
      stdout: `${'line\n'.repeat(1000)}bytes hex\nafter\n`,
      stderr: 'warning\n',
    });
  });

  test('output shows while the call runs', async () => {
    const pool = poolOf("export function f() { console.log('working'); for (;;); }");
    const { printed } = program(`${start} ${pool} await wait(pool.call('f'));`, { backend });
    expect((await printed(/working/))[0]).toBe('working');
  });

  test.for([
    ['a full heap', FILL_HEAP, /memory/],
    ['an unhandled rejection', "Promise.reject(new Error('unseen')); return new Promise(() => {});", /unseen/],
    ['process.exit(0)', 'process.exit(0);', /exited with code 0/],
  ])('%s is EIO with a cause, and the next call works', async ([, body, reason]) => {
    const source = `${poolOf(`export const one = () => 1; export function f() { ${body} }`)}
      const { code, message, cause } = await failure(pool.call('f'));
      console.log(code, cause instanceof Error, await wait(pool.call('one')), message);`;
    const { stdout } = await run(source, { flags: ['--max-old-space-size=40'] });
    expect(stdout).toMatch(/^EIO true 1 the thread died in f\(\)/);
    expect(stdout).toMatch(reason);
  });

  test('the death of an idle thread is logged, and fails no call', async () => {
    const source = `${poolOf("export const f = () => void setTimeout(() => { throw new Error('later'); }), g = () => 2;")}
      const logged = ae.condvar(), timer = ae.timer(3_600_000, () => {});
      ae.setLogger({ warn: (message) => logged.send(message) });
      await wait(pool.call('f'));
      console.log(/idle thread.*died: Error: later/.test(await wait(logged)), await wait(pool.call('g')));
      timer.stop();`;
    expect(await run(source)).toMatchObject(prints('true 2\n'));
  });

  test("a thread has the parent's loaders", async () => {
    const hooks = moduleOf(`export const load = (url, context, next) => url.endsWith('.odd')
      ? { format: 'module', source: 'export const f = () => "loaded"', shortCircuit: true } : next(url, context);`);
    const preload = moduleOf(`import { register } from 'node:module'; register('${pathToFileURL(hooks)}');`);
    const source = `${poolOf('', 'work.odd')} console.log(await wait(pool.call('f')));`;
    expect(await run(source, { flags: ['--import', preload] })).toMatchObject({ code: 0, stdout: 'loaded\n' });
  });

  test('a preload that fails in a thread fails the call', async () => {
    const preload = moduleOf("if (!require('node:worker_threads').isMainThread) throw new Error('no');", 'pre.cjs');
    const source = "console.log((await failure(ae.threadPool('node:path').call('basename', 'a'))).code);";
    expect(await run(source, { flags: ['--require', preload] })).toMatchObject(prints('EIO\n'));
  });

  test('close is ready for a thread that is ended as it starts', async () => {
    const source = `const pool = ae.threadPool('node:path');
      pool.call('basename', 'a').cancel();
      await wait(pool.close());
      console.log('closed');`;
    expect(await run(source)).toMatchObject(prints('closed\n'));
  });
});

test('a blocked script hears its threads and its sockets together', async () => {
  const pool = poolOf(`import { connect } from 'node:net';
    export const ask = (port) => new Promise((resolve) => connect(port, '127.0.0.1').setEncoding('utf8').on('data', resolve));`);
  const source = `${pool}
    const server = ae.tcpServer({ host: '127.0.0.1' }, (stream) => { stream.write(Buffer.from('hello')); stream.close(); }).recv();
    for (let round = 0; round < 3; round++) console.log(pool.call('ask', server.address.port).recv());
    server.stop();`;
  expect(await linesOf(source)).toEqual(['hello', 'hello', 'hello']);
});

test('Ctrl-C reaches a script that is blocked on a call', async () => {
  const source = `${poolOf("export function f() { console.log('working'); for (;;); }")}
    const call = pool.call('f');
    const watcher = ae.signal('SIGINT', () => call.cancel());
    try { call.recv(); } catch (error) { console.log(error.code); }
    watcher.stop();`;
  const { child, printed } = program(source, { backend: 'pure' });
  await printed(/working/);
  // A signal that comes between two waits is missed, as when the script has just printed.
  const pressing = setInterval(() => child.kill('SIGINT'), 50);
  onTestFinished(() => clearInterval(pressing));
  expect((await printed(/working\n(.+)\n/))[1]).toBe('ECANCELED');
});

test.for(['esm', 'cjs'])('a bundle, as %s, needs nothing installed beside it', async (format) => {
  const contents = `import '@anyevent/backend-pure/register'; import { threadPool } from '@anyevent/core';
    console.log(threadPool('node:path').call('basename', '/a/b').recv());`;
  const options = { bundle: true, write: false, platform: 'node', minify: true, keepNames: true, logLevel: 'silent' };
  const { outputFiles } = await build({ ...options, format, stdin: { contents, resolveDir: root } });
  const [cwd, name] = [scratchFolder(), format === 'esm' ? 'app.mjs' : 'app.cjs'];
  writeFileSync(join(cwd, name), outputFiles[0].text);
  expect(await start(process.execPath, [name], { cwd }).done).toMatchObject({ code: 0, stdout: 'b\n', stderr: '' });
});
