// A part knows what is below it, and not its owner. So no source may import itself, by any detour, not even for a type.
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { importsIn } from '../support/imports.ts';
import { root } from '../support/program.ts';

/** The groups of files that reach each other, given each file's imports. */
function circles(imports) {
  const reach = (file, seen = new Set()) => {
    for (const next of imports.get(file) ?? []) if (!seen.has(next)) reach(next, seen.add(next));
    return seen;
  };
  const reached = new Map([...imports.keys()].map((file) => [file, reach(file)]));
  const groups = [...reached].map(([file, seen]) => [...seen].filter((other) => reached.get(other)?.has(file)));
  return [...new Set(groups.filter((group) => group.length > 0).map((group) => group.sort().join(' ')))].sort();
}

test('the scan finds a circle, and only its members', () => {
  expect(circles(new Map(Object.entries({ a: ['b'], b: ['c'], c: ['b', 'd'], d: [] })))).toEqual(['b c']);
});

test.for(readdirSync(join(root, 'packages')))('the sources of %s import in one direction', (name) => {
  expect(circles(importsIn(name))).toEqual([]);
});
