import { mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { runInNewContext } from 'node:vm';
import { build } from 'esbuild';
import { describe, expect, test } from 'vitest';
import { root, scratchFolder, start } from '../../../test/support/program.js';

async function bundle(source, options) {
  const contents = `import '@anyevent/backend-pure/register'; import * as ae from '@anyevent/core';\n${source}`;
  const stdin = { contents, resolveDir: root };
  const result = await build({ stdin, bundle: true, write: false, metafile: true, logLevel: 'silent', ...options });
  return { code: result.outputFiles[0].text, inputs: Object.keys(result.metafile.inputs) };
}

describe('a bundle for browsers', () => {
  test('has nothing of Node or of the relay', async () => {
    const { code, inputs } = await bundle('', { platform: 'browser', minifyWhitespace: true });
    expect(inputs).toContain('packages/backend-pure/dist/scheduler/blocking.js');
    expect(inputs.filter((file) => /backend-node|relay|\.node\.js/.test(file))).toEqual([]);
    expect(code).not.toMatch(/["']node:|\bprocess\.[a-z]|\bBuffer\.|\brequire\(/);
  });

  test("runs with no more than the web's timers and text codecs", async () => {
    const { code } = await bundle(
      `(async () => {
        const seen = [];
        const [near, far] = ae.socketPair();
        ae.idle((watcher) => { watcher.stop(); new ae.Handle({ stream: far }).pushWrite('grüß\\n'); });
        seen.push(await new ae.Handle({ stream: near }).read(ae.line()));
        await ae.sleep(5);
        try { ae.sleep(1).recv(); } catch (error) { seen.push(error.code); }
        seen.push(await ae.tcpConnect('127.0.0.1:9').catch((error) => error.code));
        return JSON.stringify([...seen, [...ae.currentBackend().capabilities]]);
      })().then(resolve, reject);`,
      { platform: 'browser' },
    );
    const web = {
      setTimeout: (...args) => Number(setTimeout(...args)),
      setInterval: (...args) => Number(setInterval(...args)),
      clearTimeout,
      clearInterval,
      performance,
      queueMicrotask,
      TextEncoder,
      TextDecoder,
      SharedArrayBuffer: undefined,
    };
    const seen = await new Promise((resolve, reject) => runInNewContext(code, { ...web, resolve, reject }));
    expect(JSON.parse(seen)).toEqual(['grüß', 'ENOTSUP', 'ENOTSUP', []]);
  });
});

describe.for([
  ['esm', 'app.mjs'],
  ['cjs', 'app.cjs'],
])('a bundle for Node, as %s', ([format, name]) => {
  async function run(folder) {
    const source = "ae.sleep(1).recv(); console.log('slept'); console.log(ae.runCommand(['true']).recv().code);";
    writeFileSync(join(folder, name), (await bundle(source, { platform: 'node', format, minify: true })).code);
    return start(process.execPath, [name], { cwd: folder, env: { NODE_PATH: '' } }).done;
  }

  test('runs the relay thread from the installed package', async () => {
    const folder = scratchFolder();
    mkdirSync(join(folder, 'node_modules/@anyevent'), { recursive: true });
    symlinkSync(join(root, 'packages/backend-pure'), join(folder, 'node_modules/@anyevent/backend-pure'));
    expect(await run(folder)).toMatchObject({ code: 0, stdout: 'slept\n0\n' });
  });

  test('says what to install when it needs the thread and there is no package', async () => {
    const stderr = expect.stringMatching(
      /AnyEventError]: .*relay thread cannot start: .*install @anyevent\/backend-pure/,
    );
    expect(await run(scratchFolder())).toMatchObject({ code: 1, stdout: 'slept\n', stderr });
  });
});
