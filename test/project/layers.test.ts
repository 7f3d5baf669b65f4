// The architecture of docs/internals/architecture.md, as a test.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { buildSync, transformSync } from 'esbuild';
import { describe, expect, test } from 'vitest';
import { root } from '../support/program.ts';

const HOST_NAMES = ['process', 'Buffer', 'require', 'setImmediate', 'Deno', 'Bun'];
const TIME_NAMES = ['setTimeout', 'setInterval', 'queueMicrotask', 'performance', 'Date.now'];

/** What a source imports from outside its package, and which of the host's globals it uses. */
function reachOf(source) {
  const names = [...HOST_NAMES, ...TIME_NAMES];
  // esbuild replaces only the global, not a local variable of the same name, nor a word in a comment or a string.
  const define = Object.fromEntries(
    names.flatMap((name, index) => [name, `globalThis.${name}`].map((each) => [each, `GLOBAL_${index}_`])),
  );
  const { code } = transformSync(source, { loader: 'ts', define });
  const imports = Array.from(
    source.matchAll(/(?:^\s*import|\bimport\(|\bfrom) ?'([^'.#][^']*)'\)?[;)]/gm),
    (match) => match[1],
  );
  return [...imports, ...names.filter((_, index) => code.includes(`GLOBAL_${index}_`))];
}

/** Each use of the outside in a package's sources that `allowed(file, name)` does not accept. */
function violations(name, allowed) {
  const folder = join(root, 'packages', name, 'src');
  const files = readdirSync(folder, { recursive: true }).filter((file) => file.endsWith('.ts'));
  expect(files.length).toBeGreaterThan(0);
  return files.flatMap((file) =>
    reachOf(readFileSync(join(folder, file), 'utf8'))
      .filter((used) => !allowed(file, used))
      .map((used) => `${file}: ${used}`),
  );
}

const isForNode = (file) => file.endsWith('.node.ts');
const isNodeItself = (used) => used.startsWith('node:') || HOST_NAMES.includes(used);

test('the scan finds imports and globals, and nothing else', () => {
  const source = `import type { A } from '@anyevent/backend-node';
    import 'node:fs';
    import { b } from './b.js';
    export const f = (Buffer) => [Buffer, 'setTimeout', globalThis.process.pid, Date.now(), b];`;
  expect(reachOf(source)).toEqual(['@anyevent/backend-node', 'node:fs', 'process', 'Date.now']);
});

describe('above the backends', () => {
  test('core imports no package, reaches Node only in host/*.node.ts, and never its timers or clocks', () => {
    const allowed = (file, used) => file.startsWith('runtime/host') && isForNode(file) && isNodeItself(used);
    expect(violations('core', allowed)).toEqual([]);
  });

  test.each([
    ['http', ['fflate']],
    ['cbor', []],
  ])('%s imports only core and %j', (name, dependencies) => {
    const allowed = (file, used) =>
      /^@anyevent\/core(\/backend)?$/.test(used) ||
      dependencies.includes(used.split('/')[0]) ||
      (isForNode(file) && isNodeItself(used));
    expect(violations(name, allowed)).toEqual([]);
  });

  test('conformance imports no backend and no test runner', () => {
    const allowed = (_, used) =>
      /^@anyevent\/core(\/fs)?$/.test(used) || isNodeItself(used) || TIME_NAMES.includes(used);
    expect(violations('conformance', allowed)).toEqual([]);
  });
});

describe('the pure backend', () => {
  test('has a scheduler that imports nothing but core', () => {
    const allowed = (file, used) =>
      !/^(scheduler|browser)\W/.test(file) ||
      used.startsWith('@anyevent/core') ||
      (isForNode(file) && isNodeItself(used)) ||
      used === 'setImmediate' ||
      TIME_NAMES.includes(used);
    expect(violations('backend-pure', allowed)).toEqual([]);
  });

  test('imports the simulator only in the aliases, so it works without that package', () => {
    const allowed = (file, used) => !used.startsWith('@anyevent/sim') || /^sim(-node)?\.ts$/.test(file);
    expect(violations('backend-pure', allowed)).toEqual([]);
  });

  test('bundles for a browser, with core and the libraries, without any of Node', () => {
    const entries = ['core', 'core/fs', 'backend-pure', 'backend-pure/sim', 'sim', 'http', 'cbor'];
    const contents = entries.map((name) => `export * from '@anyevent/${name}';`).join('\n');
    const options = { bundle: true, platform: 'browser', format: 'esm', write: false, metafile: true };
    const { metafile } = buildSync({ ...options, stdin: { contents, resolveDir: root } });
    const inputs = Object.keys(metafile.inputs);
    expect(inputs.some((path) => path.includes('scheduler'))).toBe(true);
    expect(inputs.filter((path) => /\.node\.js$|backend-node|relay/.test(path))).toEqual([]);
  });
});

describe('the simulator', () => {
  const isSimNode = (file) => /^(node|servers|postgres|redis)\W/.test(file);

  test('has an engine that imports nothing but core, and reaches Node only in host/*.node.ts', () => {
    const allowed = (file, used) =>
      isSimNode(file) ||
      (file.startsWith('command') && isNodeItself(used)) ||
      used.startsWith('@anyevent/core') ||
      (file.startsWith('host') &&
        isForNode(file) &&
        (isNodeItself(used) || used === '@anyevent/backend-node/internal')) ||
      used === 'setImmediate' ||
      TIME_NAMES.includes(used);
    expect(violations('sim', allowed)).toEqual([]);
  });

  test('does not import the pure backend', () => {
    expect(violations('sim', (_, used) => !used.startsWith('@anyevent/backend-pure'))).toEqual([]);
  });
});
