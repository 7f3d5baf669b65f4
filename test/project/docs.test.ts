import { symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { transform } from 'esbuild';
import { describe, expect, test } from 'vitest';
import { root, scratchFolder, start } from '../support/program.js';
import { typeErrors } from '../support/typescript.js';
import { anchors, brokenLinks, codeBlocks, markdownFiles, readPage } from './markdown.js';

const pages = markdownFiles().map((path) => ({ path, markdown: readPage(path) }));
const blocks = pages
  .flatMap(({ path, markdown }) => codeBlocks(markdown).map((block) => ({ path, ...block })))
  .filter(({ info }) => /^(ts|typescript)\b/.test(info));

/** A folder outside the checkout, in which the project's packages resolve. */
function application() {
  const folder = scratchFolder();
  symlinkSync(join(root, 'node_modules'), join(folder, 'node_modules'), 'junction');
  return folder;
}

/** Compiles each block as a module of its own. An error names the page and its line. */
async function blockErrors(someBlocks) {
  const sources = someBlocks.map(({ code, line }, index) => [`${index}.mts`, '\n'.repeat(line) + code]);
  const errors = await typeErrors(application(), Object.fromEntries(sources), {
    lib: ['es2023', 'esnext.disposable', 'dom'],
    types: ['node'],
    skipLibCheck: true,
  });
  return errors.map((error) => error.replace(/^(\d+)\.mts/, (_, index) => someBlocks[index].path));
}

describe('the docs', () => {
  test('fence TypeScript as "ts", or as "ts run" for a whole program', () => {
    expect(blocks.filter(({ info }) => info !== 'ts' && info !== 'ts run')).toEqual([]);
  });

  test('hold only TypeScript that compiles', async () => {
    expect(blocks).not.toEqual([]);
    expect(await blockErrors(blocks)).toEqual([]);
  });

  for (const { path, line, code } of blocks.filter(({ info }) => info === 'ts run')) {
    test(`run the program at ${path}:${line}`, async () => {
      const cwd = application();
      writeFileSync(join(cwd, 'main.mjs'), (await transform(code, { loader: 'ts', target: 'node20' })).code);
      const result = await start(process.execPath, ['main.mjs'], { cwd, stdin: 'ignore' }).done;
      expect(result.code, result.stdout + result.stderr).toBe(0);
    });
  }

  test('link only to files and headings that exist', () => {
    const broken = pages.flatMap(({ path, markdown }) => brokenLinks(path, markdown).map((to) => `${path}: ${to}`));
    expect(broken).toEqual([]);
  });
});

describe('the check of the docs', () => {
  const page = [
    '# A `Title`, here',
    '- [good](#a-title-here-1), [file](LICENSE), [web](https://example.org), `[code](none)`',
    '  ```ts',
    "  import { sleep } from '@anyevent/core';",
    "  sleep('[long](none)');",
    '  ```',
    '## A Title here',
    '[no heading](#title), ![no file](none.svg)',
  ].join('\n');

  test('finds a type error, and names its line', async () => {
    const errors = await blockErrors(codeBlocks(page).map((block) => ({ path: 'page.md', ...block })));
    expect(errors).toEqual([expect.stringMatching(/^page\.md\(5,7\): error TS2345/)]);
  });

  test('finds broken links', () => {
    expect([...anchors(page)]).toEqual(['a-title-here', 'a-title-here-1']);
    expect(brokenLinks('page.md', page)).toEqual(['#title', 'none.svg']);
  });
});
