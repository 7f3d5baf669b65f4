import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { root } from '../support/program.ts';

test.for(['core', 'backend-node', 'backend-pure'])('the bundles of %s are ASCII, which V8 loads faster', (name) => {
  const folder = join(root, 'packages', name, 'dist/node');
  const bundles = readdirSync(folder).filter((file) => /\.c?js$/.test(file));
  expect(bundles).toContain('index.js');
  expect(bundles.filter((file) => /[\u0080-\uffff]/.test(readFileSync(join(folder, file), 'utf8')))).toEqual([]);
});
