// A package that relies on more than another's public API must depend on its exact version.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { packages, readManifest } from '../support/packages.ts';
import { root } from '../support/program.ts';

test('a package that imports backend-node/internal depends on the exact version', () => {
  const users = packages.filter(({ folder }) =>
    readdirSync(join(root, folder, 'src'), { recursive: true })
      .filter((file) => file.endsWith('.ts'))
      .some((file) =>
        readFileSync(join(root, folder, 'src', file), 'utf8').includes("'@anyevent/backend-node/internal'"),
      ),
  );
  expect(users.length).toBeGreaterThan(0);
  for (const { short, manifest } of users) {
    const wanted = manifest.dependencies['@anyevent/backend-node'];
    expect([short, wanted]).toEqual([short, readManifest('packages/backend-node').version]);
  }
});

test('http depends on the exact fflate whose lookahead it assumes', () => {
  const { fflate } = readManifest('packages/http').dependencies;
  expect(fflate).toMatch(/^\d+\.\d+\.\d+$/);
  expect(readManifest('.').dependencies.fflate).toBe(fflate);
});
