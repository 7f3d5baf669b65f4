import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { buildSync } from 'esbuild';
import { expect, test } from 'vitest';
import { program, root, scratchFolder, start } from '../../../test/support/program.js';

test.each([
  ['import', 'await import', []],
  ['require', 'require', []],
  ['the CommonJS build', 'require', ['--no-experimental-require-module']],
])('both paths give one simulator through %s', async (_, load, flags) => {
  const source = `import { createRequire } from 'node:module';
    import { isDeepStrictEqual } from 'node:util';
    const require = createRequire(${JSON.stringify(`${root}/`)});
    const same = (alias, real) => isDeepStrictEqual({ ...alias }, { ...real });
    for (const path of ['sim', 'sim/node']) console.log(same(${load}('@anyevent/backend-pure/' + path), ${load}('@anyevent/' + path)));`;
  expect(await program(source, { flags }).done).toMatchObject({ code: 0, stdout: 'true\ntrue\n' });
});

test('a bundle keeps the patches of an alias that is imported only for its effect', async () => {
  const contents = `import '@anyevent/backend-pure/sim/node';
    import { simulate } from '@anyevent/sim';
    console.log(await simulate({}, () => new Date().toISOString()));`;
  const options = { bundle: true, platform: 'node', format: 'esm', write: false };
  const [{ text }] = buildSync({ ...options, stdin: { contents, resolveDir: root } }).outputFiles;
  const file = join(scratchFolder(), 'bundle.mjs');
  writeFileSync(file, text);
  expect(await start(process.execPath, [file]).done).toMatchObject({ code: 0, stdout: '2026-01-01T00:00:00.000Z\n' });
});
