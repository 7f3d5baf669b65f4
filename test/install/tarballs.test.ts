import { readdirSync, readFileSync } from 'node:fs';
import { join, posix } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { readPage, relativeLinks } from '../project/markdown.js';
import { packages, readManifest } from '../support/packages.js';
import { root } from '../support/program.js';
import { pack, suiteFolder, tool } from './application.js';

const folder = suiteFolder();
const bin = (name) => join(root, 'test/node_modules/.bin', name);
const project = readManifest('.');
const fileLinks = (markdown) => relativeLinks(markdown).filter((link) => !link.startsWith('#'));
let tarballs = {};

beforeAll(async () => {
  tarballs = await pack(folder);
});

describe.each(packages)('$manifest.name', ({ short, manifest }) => {
  test('holds its build, its README and the licence, and nothing else', async () => {
    const files = (await tool(folder, 'tar', '-tzf', tarballs[short])).trim().split('\n');
    const others = files.filter((file) => !/^package\/(bin|dist)\/.*\.(c?js|c?js\.map|d\.c?ts)$/.test(file));
    // The simulator compiles its C sources on the user's machine.
    const sources = short === 'sim' ? readdirSync(join(root, 'packages/sim/native')) : [];
    const expected = ['LICENSE', 'README.md', 'package.json', ...sources.map((name) => `native/${name}`)];
    expect(others.sort()).toEqual(expected.map((name) => `package/${name}`).sort());
    const licence = await tool(folder, 'tar', '-xzOf', tarballs[short], 'package/LICENSE');
    expect(licence).toBe(readFileSync(join(root, 'LICENSE'), 'utf8'));
  });

  test('has a README that links to no file, and gives the path of each file that it linked to', async () => {
    const packed = await tool(folder, 'tar', '-xzOf', tarballs[short], 'package/README.md');
    expect(fileLinks(packed)).toEqual([]);
    for (const link of fileLinks(readPage(`packages/${short}/README.md`))) {
      expect(packed).toContain(`\`${posix.join('packages', short, link.split('#')[0])}\``);
    }
  });

  test('satisfies publint', async () => {
    expect(await tool(folder, bin('publint'), tarballs[short], '--strict')).toContain('All good!');
  });

  test('satisfies attw, as a package of ES modules', async () => {
    const flags = ['--profile', 'esm-only', '--ignore-rules', 'false-esm', '--format', 'json'];
    const { types, problems } = JSON.parse(await tool(folder, bin('attw'), tarballs[short], ...flags)).analysis;
    expect(types).toEqual({ kind: 'included' });
    // It does not know `module-sync`, by which Node's `require` gets the ES module that the types describe.
    const mismatched = problems.filter(({ kind }) => kind === 'FalseESM').map((each) => each.implementationFileName);
    expect(mismatched.filter((file) => !/\/dist\/(node|bundle)\/[\w-]+\.cjs$/.test(file))).toEqual([]);
  });

  test("has the project's version, and takes core as a peer", () => {
    expect(manifest.version).toBe(project.version);
    expect(manifest.peerDependencies?.['@anyevent/core']).toBe(short === 'core' ? undefined : `^${project.version}`);
  });

  test('has all that it needs in an install from git, which goes by the root package', () => {
    const thirdParty = Object.entries(manifest.dependencies ?? {}).filter(([name]) => !name.startsWith('@anyevent/'));
    const needed = { [manifest.name]: `file:packages/${short}`, ...Object.fromEntries(thirdParty) };
    expect(project.dependencies).toMatchObject(needed);
  });
});

test('an install from git fetches no development tool but the compiler', () => {
  const tools = Object.keys(project.devDependencies).filter((name) => !name.startsWith('@types/'));
  expect(tools).toEqual(['typescript']);
  // npm would install the tools of every workspace, TypeDoc among them, if the manifest named the workspaces.
  expect(project.workspaces).toBeUndefined();
});
