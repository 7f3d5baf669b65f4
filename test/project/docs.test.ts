import { describe, expect, test } from 'vitest';
import { typeErrors } from '../support/typescript.js';
import { application, blocks, pages } from './docs.js';
import { anchors, brokenLinks, codeBlocks } from './markdown.js';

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
