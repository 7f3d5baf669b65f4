// The three tiers of core. Each imports only what a lower one offers in its index.ts.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { importsIn } from '../support/imports.ts';
import { root } from '../support/program.ts';

const TIERS = ['runtime', 'io', 'protocols'];
const ENTRY_POINTS = -1;
const tierOf = (file) => TIERS.indexOf(file.split('/')[0]);

function mayImport(file, target) {
  const [from, to] = [tierOf(file), tierOf(target)];
  if (to === ENTRY_POINTS) return false;
  if (from === ENTRY_POINTS) return true;
  const isIndex = target === `${TIERS[to]}/index.ts`;
  return from === to ? !isIndex : from > to && isIndex;
}

const imports = importsIn('core');

test.each([
  ['io/dns/dns.ts', 'runtime/index.ts', true],
  ['io/dns/dns.ts', 'io/address/ip.ts', true],
  ['io/dns/dns.ts', 'runtime/future/source.ts', false],
  ['runtime/loop/loop.ts', 'io/index.ts', false],
  ['runtime/loop/loop.ts', 'runtime/index.ts', false],
])('the rule says of %s and %s: %s', (file, target, allowed) => {
  expect(mayImport(file, target)).toBe(allowed);
});

test('every source of core is an entry point, or belongs to a tier', () => {
  expect([...imports.keys()].filter((file) => file.includes('/') && tierOf(file) === ENTRY_POINTS)).toEqual([]);
});

test('a tier imports only the index of a lower one', () => {
  const violations = [...imports].flatMap(([file, targets]) =>
    targets.filter((target) => !mayImport(file, target)).map((target) => `${file} imports ${target}`),
  );
  expect(violations).toEqual([]);
});

test("only the runtime touches a Future's waiters and cancellation", () => {
  const internals = /\.(?:addWaiter|removeWaiter|hasOtherWaiters|cancellation)\b/;
  const read = (file) => readFileSync(join(root, 'packages/core/src', file), 'utf8');
  const users = [...imports.keys()].filter((file) => internals.test(read(file)));
  expect([...new Set(users.map((file) => TIERS[tierOf(file)]))]).toEqual(['runtime']);
});
