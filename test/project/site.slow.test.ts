// Runs the site's builder on a small project of its own. `npm run docs` runs it on this one.
import { cpSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { root, scratchFolder, start } from '../support/program.js';

const MODULE = '/**\n * A package. See docs/guides/start.md.\n * @module\n */\n';
const PROJECT = {
  'README.md': '# Front\n\n[Start](docs/guides/start.md#the-go-function)\n',
  'docs/guides/start.md': '# Start\n\n## The `go` function\n\n[An example](../../example.ts)\n',
  'example.ts': 'export const example = 1;\n',
  'packages/small/README.md': '# @anyevent/small\n',
  'packages/small/package.json': '{ "name": "@anyevent/small", "exports": { ".": { "types": "./dist/index.d.ts" } } }',
  'packages/small/dist/index.d.ts': `${MODULE}
    /** A type that is not exported. */
    interface Hidden {}
    /** Goes. */
    export declare function go(hidden: Hidden): void;
    export {};`,
};

async function build(changes = {}) {
  const cwd = scratchFolder();
  for (const [path, text] of Object.entries({ ...PROJECT, ...changes })) {
    mkdirSync(dirname(join(cwd, path)), { recursive: true });
    writeFileSync(join(cwd, path), text);
  }
  for (const path of ['tsconfig.base.json', 'site/tsconfig.declarations.json'])
    cpSync(join(root, path), join(cwd, path));
  symlinkSync(join(root, 'node_modules'), join(cwd, 'node_modules'), 'junction');
  const result = await start(process.execPath, [join(root, 'site/dist/main.js')], { cwd, env: { NO_COLOR: '1' } }).done;
  return { ...result, page: (path) => readFileSync(join(cwd, 'dist/site', path), 'utf8') };
}

test('links the manual, the source files that it names, the reference and the unexported types', async () => {
  const { code, stderr, page } = await build();
  expect({ code, stderr }).toEqual({ code: 0, stderr: '' });
  expect(page('index.html')).toContain('href="docs/guides/start.html#the-go-function"');
  expect(page('docs/guides/start.html')).toContain('href="../../example.ts.html"');
  expect(page('api/small/index.html')).toContain('<a href="../../docs/guides/start.html">Start</a>');
  expect(page('api/small/go.html')).toContain('href="Unexported_types/Hidden.html"');
});

test('fails on an export, a member or an option that has no doc comment', async () => {
  const { code, stderr } = await build({
    'packages/small/dist/index.d.ts': `${MODULE}
      export declare function bare(): void;
      /** A type. */
      export interface Type { member: number }
      /** A function. */
      export declare function call(options: { option: number }): void;`,
  });
  expect(code).toBe(1);
  for (const name of ['bare', 'member', 'option'])
    expect(stderr).toMatch(RegExp(`\\.${name} .*not have any documentation`));
});

test('fails on a link to a missing file or heading', async () => {
  const links = ['docs/missing.md', 'docs/guides/start.md#missing', '#missing'];
  const { code, stderr } = await build({
    'README.md': `# Front\n\n${links.map((link) => `[link](${link})`).join(' ')}\n`,
  });
  expect(code).toBe(1);
  for (const link of ['docs/missing.md', 'docs/guides/start.html#missing', '#missing']) {
    expect(stderr).toContain(`index.html has a broken link to ${link}`);
  }
});
