import { cpSync, existsSync, readdirSync, readFileSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { readPage, relativeLinks } from '../project/markdown.js';
import { packages } from '../support/packages.js';
import { root } from '../support/program.js';
import {
  BACKENDS,
  libraryUser,
  node,
  npmFromGit,
  npmFromTarballs,
  pnpmFromTarballs,
  success,
  suiteFolder,
  tool,
  UWS,
} from './application.js';

function runLibrary(folder, format, { choice = undefined, flags = [], env = {} } = {}) {
  writeFileSync(join(folder, `main.${format}`), libraryUser(format, choice));
  return node(folder, [...flags, `main.${format}`], env);
}

function filesIn(folder) {
  const names = readdirSync(folder, { recursive: true }).filter((name) => /\.\w+$/.test(name));
  return Object.fromEntries(names.map((name) => [name, readFileSync(join(folder, name), 'utf8')]));
}

describe.each([
  ['npm from tarballs', npmFromTarballs, {}],
  ['pnpm from tarballs', pnpmFromTarballs, {}],
  ['npm from a git URL', npmFromGit, {}],
  ['npm 10 from a git URL', npmFromGit, { npm: ['npx', '--yes', 'npm@10.9.11'] }],
])('installed by %s', (_, install, options) => {
  const folder = suiteFolder();
  beforeAll(() => install(folder, { ...options, others: [UWS] }));

  describe.each(['mjs', 'cjs'])('an application in .%s', (format) => {
    test.each(BACKENDS)('runs a library on %s, chosen in each way', async (name) => {
      const backend = `@anyevent/backend-${name}`;
      const ways = {
        useBackend: { choice: (load) => `${load(backend, `${name}Backend`)} useBackend(${name}Backend());` },
        register: { choice: (load) => load(`${backend}/register`) },
        preload: { flags: [format === 'cjs' ? '--require' : '--import', `${backend}/register`] },
        environment: { env: { ANYEVENT_BACKEND: name } },
      };
      for (const [way, how] of Object.entries(ways)) {
        expect(await runLibrary(folder, format, how), way).toEqual(success(`${name} hello`));
      }
    });

    test('detects the node backend', async () => {
      expect(await runLibrary(folder, format)).toEqual(success('node hello'));
    });
  });

  test("the simulator's C sources are there to be compiled", async () => {
    const { stdout } = await node(folder, ['--print', "require.resolve('@anyevent/sim/package.json')"]);
    expect(filesIn(join(stdout.trim(), '../native'))).toEqual(filesIn(join(root, 'packages/sim/native')));
  });

  test('the simulator spawns a TypeScript program', async () => {
    expect(await node(folder, ['spawning.mjs'])).toEqual(success('hello'));
  });

  test('every entry point loads, as one module for import and require', async () => {
    const specifiers = packages.flatMap(({ entries }) => entries.map(({ specifier }) => specifier));
    const script = `Promise.all(${JSON.stringify(specifiers)}.map((name) => [name, require(name)])
      .map(async ([name, required]) => required === await import(name))).then((same) => console.log(same.every(Boolean)))`;
    expect(await node(folder, ['--eval', script])).toEqual(success('true'));
  });

  test("the packages are the checkout's build, byte for byte", () => {
    for (const { manifest, folder: source } of packages) {
      expect(filesIn(join(folder, 'node_modules', manifest.name, 'dist'))).toEqual(filesIn(join(root, source, 'dist')));
    }
  });

  test.runIf(install === npmFromGit)("the README's links lead to files that are installed", () => {
    const files = relativeLinks(readPage('README.md')).map((link) => link.split('#')[0]);
    expect(files).toContain('docs/guides/install.md');
    expect(files.filter((file) => !existsSync(join(folder, 'node_modules/anyevent', file)))).toEqual([]);
  });

  test('the conformance command is there', async () => {
    expect(await tool(folder, 'node_modules/.bin/anyevent-conformance', '--help')).toContain('Usage');
  });

  test('anyevent-sim runs a search', async () => {
    const search = `require('@anyevent/sim').explore({ runs: 1 }, () => {})`;
    const args = ['--workers', '2', '--runs', '5', '--', process.execPath, '--eval', search];
    expect(await tool(folder, 'node_modules/.bin/anyevent-sim', ...args)).toContain('5 seeds passed');
  });

  test('the simulator runs a TypeScript program on a volume, and compiles its C sources to run Redis', async () => {
    const env = { XDG_CACHE_HOME: join(folder, 'cache') };
    expect(await node(folder, ['simulator.mjs'], env)).toEqual(success('saved +PONG'));
  });

  test('HTTP, CBOR and the simulator find their dependencies', async () => {
    expect(await node(folder, ['libraries.mjs'])).toEqual(success('unzipped 42 2'));
  });

  test('a blocking script finds its relay, and calls a promise-based module in a thread', async () => {
    expect(await node(folder, ['blocking.mjs'])).toEqual(success('served 42'));
    expect(await node(folder, ['files.mjs'])).toEqual(success('saved'));
  });

  test.each(BACKENDS)('two copies of core share the %s loop, streams, readers and futures', async (backend) => {
    const nested = join(realpathSync(join(folder, 'node_modules/echo-library')), 'node_modules');
    cpSync(realpathSync(join(folder, 'node_modules/@anyevent/core')), join(nested, '@anyevent/core'), {
      recursive: true,
    });
    onTestFinished(() => rmSync(nested, { recursive: true }));
    expect(await node(folder, ['two-copies.mjs'], { ANYEVENT_BACKEND: backend })).toEqual(
      success(JSON.stringify({ copies: 2, backend, text: 'shared', echo: 'hello' })),
    );
  });
});

describe('with the pure backend alone, by pnpm', () => {
  const folder = suiteFolder();
  beforeAll(() => pnpmFromTarballs(folder, { only: ['core', 'backend-pure'] }));

  test.each(['mjs', 'cjs'])('an application in .%s detects it', async (format) => {
    expect(await runLibrary(folder, format)).toEqual(success('pure hello'));
  });
});

describe.each([
  [['core', 'backend-node'], 'node'],
  [['core', 'backend-node', 'backend-pure'], 'pure'],
  [['core', 'backend-node', 'backend-uws'], 'uws'],
])('with only the tarballs %j, by npm', (only, backend) => {
  const folder = suiteFolder();
  beforeAll(() => npmFromTarballs(folder, { only, others: backend === 'uws' ? [UWS] : [] }));

  test('a library runs', async () => {
    const env = { ANYEVENT_BACKEND: backend };
    expect(await runLibrary(folder, 'mjs', { env })).toEqual(success(`${backend} hello`));
  });

  test.runIf(backend === 'pure')("the simulator's alias names the package that is missing", async () => {
    const { code, stderr } = await node(folder, ['--eval', "import('@anyevent/backend-pure/sim')"]);
    expect({ code, stderr }).toEqual({
      code: 1,
      stderr: expect.stringContaining("Cannot find package '@anyevent/sim'"),
    });
  });
});

describe('with no backend', () => {
  const folder = suiteFolder();
  beforeAll(() => npmFromTarballs(folder, { only: ['core'] }));

  test.each([
    [undefined, 'install @anyevent/backend-node'],
    ['pure', 'install @anyevent/backend-pure'],
  ])('the error says what to install, when ANYEVENT_BACKEND is %s', async (ANYEVENT_BACKEND, advice) => {
    const result = await runLibrary(folder, 'mjs', { env: { ANYEVENT_BACKEND } });
    expect(result).toMatchObject({ code: 1, stderr: expect.stringContaining(advice) });
  });
});
