import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { uwsBackend } from '@anyevent/backend-uws';
import { buildSync } from 'esbuild';
import { expect, test } from 'vitest';
import { root, scratchFolder, start } from '../../../test/support/program.ts';

const INSTALL = 'npm install uNetworking/uWebSockets.js#';

/** Runs a copy of the backend in a folder of its own, from which the workspace's uWebSockets.js cannot be seen. */
async function tryBackendIn(folder) {
  const outfile = join(folder, 'main.mjs');
  const contents = `import { uwsBackend } from '@anyevent/backend-uws';
    try { uwsBackend(); } catch (error) { console.log(error.code, error.message); }`;
  buildSync({ stdin: { contents, resolveDir: root }, bundle: true, platform: 'node', format: 'esm', outfile });
  const { code, stdout } = await start(process.execPath, [outfile], { cwd: folder, env: { NODE_PATH: '' } }).done;
  expect(code).toBe(0);
  expect(stdout).toContain(INSTALL);
  return stdout;
}

test('without uWebSockets.js the package imports, and the backend says how to install it', async () => {
  expect(await tryBackendIn(scratchFolder())).toMatch(/^ENOTSUP .* is not installed/);
});

test('a uWebSockets.js that does not load is named with its reason', async () => {
  const folder = scratchFolder();
  const installed = join(folder, 'node_modules', 'uWebSockets.js');
  mkdirSync(installed, { recursive: true });
  writeFileSync(join(installed, 'index.js'), "throw new Error('GLIBC_2.38 not found')");
  expect(await tryBackendIn(folder)).toMatch(/^ENOTSUP .* did not load .*GLIBC_2\.38 not found/);
});

test('wrong options are named', () => {
  expect(() => uwsBackend({ uws: {} })).toThrow(/uws must be the uWebSockets\.js module/);
  expect(() => uwsBackend(null)).toThrow(TypeError);
});
