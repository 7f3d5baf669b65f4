import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';

const read = (path) => readFileSync(new URL(path, import.meta.url), 'utf8');

test.each(['bank.js', 'bank.test.ts'])('the manual shows %s as it is', (name) => {
  expect(read('../../../docs/simulation/libraries.md')).toContain(read(name));
});
