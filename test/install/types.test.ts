import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { packages } from '../support/packages.js';
import { root } from '../support/program.js';
import { typeErrors } from '../support/typescript.js';
import { npmFromTarballs, suiteFolder } from './application.js';

const folder = suiteFolder();
beforeAll(() => npmFromTarballs(folder, { others: ['@types/node@20.19.43', 'typescript@5.8.3'] }));

const everyEntry = packages.flatMap(({ entries }) => entries.map(({ specifier }) => specifier));
const forBrowsers = everyEntry.filter((specifier) => !/backend-(node|uws)/.test(specifier));

describe.each([
  ["the project's TypeScript", root],
  ['TypeScript 5.8', folder],
])('a strict consumer compiles with %s', (_, compilerHome) => {
  test.each([
    ['without the DOM library', 'mts', everyEntry, { lib: ['es2023'], types: ['node'] }],
    ['with the DOM library', 'mts', everyEntry, { lib: ['es2023', 'dom'], types: ['node'] }],
    ['as CommonJS', 'cts', everyEntry, { lib: ['es2023'], types: ['node'] }],
    [
      "for a browser, without Node's types",
      'mts',
      forBrowsers,
      { lib: ['es2023', 'dom'], types: [], module: 'preserve' },
    ],
  ])('%s', async (_, extension, specifiers, options) => {
    const sources = {
      [`consumer.${extension}`]: readFileSync(join(folder, 'consumer.ts'), 'utf8'),
      [`entries.${extension}`]: specifiers.map((name, index) => `export * as entry${index} from '${name}';\n`).join(''),
    };
    const strictest = { exactOptionalPropertyTypes: true, noUncheckedIndexedAccess: true, skipLibCheck: false };
    expect(await typeErrors(folder, sources, { ...strictest, ...options }, compilerHome)).toEqual([]);
  });
});
