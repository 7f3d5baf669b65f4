import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { transform } from 'esbuild';
import { expect, test } from 'vitest';
import { start } from '../support/program.js';
import { application, blocks } from './docs.js';

for (const { path, line, code } of blocks.filter(({ info }) => info === 'ts run')) {
  test(`run the program at ${path}:${line}`, async () => {
    const cwd = application();
    writeFileSync(join(cwd, 'main.mjs'), (await transform(code, { loader: 'ts', target: 'node20' })).code);
    const result = await start(process.execPath, ['main.mjs'], { cwd, stdin: 'ignore' }).done;
    expect(result.code, result.stdout + result.stderr).toBe(0);
  });
}
