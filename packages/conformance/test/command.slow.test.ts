import { cpSync, mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { checks } from '@anyevent/conformance';
import { expect, test } from 'vitest';
import { root, scratchFolder, start } from '../../../test/support/program.js';

const BIN = join(root, 'packages/conformance/bin/anyevent-conformance.js');

const command = (args, options) => start(process.execPath, [BIN, ...args], options).done;

/** A folder that holds these files, and in which the project's packages resolve. */
function application(files) {
  const cwd = scratchFolder();
  mkdirSync(join(cwd, 'node_modules'));
  symlinkSync(join(root, 'node_modules/@anyevent'), join(cwd, 'node_modules/@anyevent'));
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(join(cwd, name, '..'), { recursive: true });
    writeFileSync(join(cwd, name), text);
  }
  return { cwd };
}

test('it prints a row for each check, and exits with 0', async () => {
  const { code, stdout, stderr } = await command(['examples/dist/minimal-backend/backend.js']);
  expect({ code, stderr }).toEqual({ code: 0, stderr: '' });
  expect(stdout).toMatch(/^Backend: minimal\nCapabilities: blocking\n/);
  expect(stdout).toMatch(/^pass +\d+ {2}timer: never fires early$/m);
  expect(stdout).toMatch(/^skip +tcp: host names are looked up \(needs tcp, dns\)$/m);
  const [passed, skipped] = [/^pass /gm, /^skip /gm].map((row) => stdout.match(row).length);
  expect(passed + skipped).toBe(checks.length);
  expect(stdout).toMatch(new RegExp(`\n${passed} passed, ${skipped} skipped, 0 failed\n$`));
});

test('it says why a check failed, and exits with 1, even if the backend would keep the process alive', async () => {
  const source = `
    import { nodeBackend } from '@anyevent/backend-node';
    import { defineBackend } from '@anyevent/core/backend';
    setInterval(() => {}, 1000);
    export default () => {
      const { loop } = nodeBackend();
      loop.driver.time = () => NaN;
      return defineBackend('timeless', loop);
    };`;
  const { code, stdout } = await command(['./timeless.mjs'], application({ 'timeless.mjs': source }));
  expect(stdout).toMatch(/^FAIL +\d+ {2}clock: .*\n +ConformanceError: time\(\) is NaN$/m);
  expect(stdout).toMatch(/ 1 failed\n$/);
  expect(code).toBe(1);
});

// A factory that throws shows that it was found, without the time that a whole run takes.
const FOUND = "() => { throw new Error('found it'); }";
const manifest = JSON.stringify({ name: 'mine', exports: './main.mjs' });

test.each([
  [
    'a package',
    'mine',
    { 'node_modules/mine/package.json': manifest, 'node_modules/mine/main.mjs': `export default ${FOUND}` },
  ],
  [
    "a package's folder",
    './lib',
    { 'lib/package.json': manifest, 'lib/main.mjs': `export const myBackend = ${FOUND}` },
  ],
  ['a CommonJS file', 'my.cjs', { 'my.cjs': `module.exports = { myBackend: ${FOUND} }` }],
])('it finds the factory of %s', async (_, specifier, files) => {
  const result = await command([specifier], application(files));
  expect(result).toMatchObject({
    code: 2,
    stderr: `anyevent-conformance: ${specifier} cannot make a backend: found it\n`,
  });
});

test.each([
  [[], /name exactly one module\n\nUsage: /],
  [['a', 'b'], /name exactly one module/],
  [['--fast', 'a'], /unknown option --fast/],
  [['./missing.mjs'], /cannot load \.\/missing\.mjs: Cannot find/],
  [['./none.mjs'], /must export a function that makes a backend.*it has neither/],
  [['./two.mjs'], /it has aBackend and bBackend/],
  [['./later.mjs'], /must return a backend/],
  [['./later.mjs'], /ANYEVENT_CHECK_TIMEOUT must be .* not "soon"/, { ANYEVENT_CHECK_TIMEOUT: 'soon' }],
])('%j is refused with %s', async (args, message, env = {}) => {
  const files = {
    'none.mjs': 'export const other = 1;',
    'two.mjs': 'export function aBackend() {}\nexport function bBackend() {}',
    'later.mjs': 'export default async () => {};',
  };
  const result = await command(args, { ...application(files), env });
  expect(result).toMatchObject({ code: 2, stdout: '', stderr: expect.stringMatching(message) });
});

test('--help prints the usage', async () => {
  expect(await command(['--help'])).toMatchObject({ code: 0, stdout: expect.stringMatching(/^Usage: /) });
});

test('before a build it says what to do', async () => {
  const unbuilt = join(application({ 'package.json': '{"type":"module"}' }).cwd, 'bin/command.js');
  cpSync(BIN, unbuilt);
  const result = await start(unbuilt, ['--help']).done;
  expect(result).toMatchObject({ code: 2, stderr: expect.stringContaining('npm run build') });
});
