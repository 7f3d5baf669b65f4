import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { root } from '../../../test/support/program.js';

const source = join(root, 'packages/http/src');
/** Pairs of a file and one that it imports, for types or for values. */
const imports = readdirSync(source, { recursive: true })
  .filter((file) => file.endsWith('.ts'))
  .flatMap((file) =>
    Array.from(readFileSync(join(source, file), 'utf8').matchAll(/ from '(\..*)\.js'/g), ([, path]) => [
      file,
      join(dirname(file), `${path}.ts`),
    ]),
  );

/** The edges that are left when those that lead to a dead end are taken away, again and again. */
function circlesIn(edges) {
  const left = edges.filter(([, to]) => edges.some(([from]) => from === to));
  return left.length === edges.length ? left : circlesIn(left);
}

test('no files import each other in a circle', () => {
  expect(imports).toContainEqual(['index.ts', 'transfer.ts']);
  expect(circlesIn(imports)).toEqual([]);
});

test('nor do folders', () => {
  const folders = imports.map((pair) => pair.map((path) => path.split('/')[0])).filter(([from, to]) => from !== to);
  expect(circlesIn(folders)).toEqual([]);
});
