// A part knows what is below it, and not its owner. So no source may import itself, by any detour, not even for a type.
import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { expect, test } from 'vitest';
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

function importsIn(name) {
  const folder = join(root, 'packages', name, 'src');
  const files = readdirSync(folder, { recursive: true }).filter((file) => file.endsWith('.ts'));
  const targets = (file) =>
    Array.from(readFileSync(join(folder, file), 'utf8').matchAll(/\bfrom '(\.[^']*)\.js';/g), ([, path]) =>
      relative(folder, join(folder, dirname(file), `${path}.ts`)),
    );
  return new Map(files.map((file) => [file, targets(file)]));
}

/** The one exception: the backend contract names Loop and Stream, and a Loop names its backend. */
const CONTRACT = [
  'contract/backend.ts contract/messages.ts contract/network.ts contract/serving.ts contract/system.ts contract/tls.ts',
  'loop/loop.ts loop/watcher.ts streams/io-watcher.ts streams/send-account.ts streams/stream.ts streams/watcher-list.ts',
].join(' ');

test('the scan finds a circle, and only its members', () => {
  expect(circles(new Map(Object.entries({ a: ['b'], b: ['c'], c: ['b', 'd'], d: [] })))).toEqual(['b c']);
});

test.for(readdirSync(join(root, 'packages')))('the sources of %s import in one direction', (name) => {
  expect(circles(importsIn(name))).toEqual(name === 'core' ? [CONTRACT] : []);
});
