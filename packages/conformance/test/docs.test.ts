import { join } from 'node:path';
import { checks } from '@anyevent/conformance';
import { currentBackend } from '@anyevent/core';
import { simulate } from '@anyevent/sim';
import { buildSync } from 'esbuild';
import { expect, test } from 'vitest';
import { root, scratchFolder, start } from '../../../test/support/program.js';
import { docsTable } from '../../../test/support/tables.js';
import { describeBackends } from './backends.js';

const table = docsTable('docs/reference/backends.md', 'Capabilities');
const documented = (column) => new Set(Object.keys(table).filter((name) => table[name][column] === 'yes'));

test('the capability table has a row for each capability', () => {
  expect(new Set(Object.keys(table))).toEqual(new Set(checks.flatMap(({ needs }) => needs)));
});

describeBackends((name, create) => {
  test('has the capabilities of its column', () => expect(create().capabilities).toEqual(documented(name)));
});

test('the simulator has the capabilities of its column', async () => {
  expect((await simulate({}, currentBackend)).capabilities).toEqual(documented('sim'));
});

test('the pure backend, bundled for a page, has the capabilities of its column', async () => {
  const outfile = join(scratchFolder(), 'page.mjs');
  const contents = `
    import { pureBackend } from '@anyevent/backend-pure';
    console.log([...pureBackend().capabilities].join());`;
  // A page has WebSocket, and may not block.
  const banner = {
    js: "globalThis.WebSocket = class {}; Atomics.wait = () => { throw new TypeError('not on this thread'); };",
  };
  buildSync({
    stdin: { contents, resolveDir: root },
    bundle: true,
    platform: 'browser',
    format: 'esm',
    banner,
    outfile,
  });
  const { stdout } = await start(process.execPath, [outfile]).done;
  expect(new Set(stdout.trim().split(','))).toEqual(documented('browser'));
});
