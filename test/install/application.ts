// Applications outside the checkout, which get the packages in each of the ways that docs/guides/install.md gives.
import { cpSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, relative } from 'node:path';
import { pathToFileURL } from 'node:url';
import { afterAll, expect } from 'vitest';
import { packages, readManifest } from '../support/packages.js';
import { launch, root, start } from '../support/program.js';

// The test runner's NODE_PATH leads into the checkout, and would hide what an install lacks.
const OUTSIDE = { NODE_PATH: undefined, ANYEVENT_BACKEND: undefined };
const NPM_INSTALL = ['install', '--no-audit', '--no-fund', '--prefer-offline'];

export const UWS = `uWebSockets.js@${readManifest('tools').devDependencies['uWebSockets.js']}`;
export const BACKENDS = ['node', 'uws', 'pure'];

/** An empty folder, for the length of the current suite. */
export function suiteFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'anyevent-install-'));
  afterAll(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** Runs a tool that must succeed, and returns its output. */
export async function tool(cwd, command, ...args) {
  const { code, stdout, stderr } = await launch(command, args, { cwd, env: OUTSIDE, stdin: 'ignore' }).done;
  expect(code, `${command} ${args.join(' ')}\n${stdout}${stderr}`).toBe(0);
  return stdout;
}

/** Runs Node in an application's folder. */
export const node = (cwd, args, env = {}) => start(process.execPath, args, { cwd, env: { ...OUTSIDE, ...env } }).done;

/** What a program that went well gives. */
export const success = (line) => ({ code: 0, signal: null, stdout: `${line}\n`, stderr: '' });

/** Packs into `folder`, and returns the tarballs by the packages' short names. */
export async function pack(folder) {
  await tool(root, process.execPath, 'scripts/tarballs.mjs', folder);
  return Object.fromEntries(
    packages.map(({ short, manifest }) => [short, join(folder, `anyevent-${short}-${manifest.version}.tgz`)]),
  );
}

/** Lays out an application that has the test programs, and returns the tarball of a library for it. */
async function prepare(folder, manifest = {}) {
  cpSync(join(root, 'test/install/programs'), folder, { recursive: true });
  writeFileSync(join(folder, 'package.json'), JSON.stringify({ private: true, ...manifest }));
  await tool(folder, 'npm', 'pack', join(root, 'test/install/library'));
  return './echo-library-1.0.0.tgz';
}

/** Packs into the application's vendor/. Returns a function from short names, by default all, to paths there. */
async function vendor(folder) {
  const tarballs = await pack(join(folder, 'vendor'));
  return (names = Object.keys(tarballs)) => names.map((name) => `./${relative(folder, tarballs[name])}`);
}

/** `only` names the packages to install, and `others` are more to take from the registry. */
export async function npmFromTarballs(folder, { only = undefined, others = [] } = {}) {
  const paths = await vendor(folder);
  await tool(folder, 'npm', ...NPM_INSTALL, await prepare(folder), ...paths(only), ...others);
}

export async function pnpmFromTarballs(folder, { only = undefined, others = [] } = {}) {
  const paths = await vendor(folder);
  const overrides = { '@anyevent/backend-node': `file:${paths(['backend-node'])}` };
  const library = await prepare(folder, { pnpm: { overrides } });
  await tool(folder, 'npx', '--yes', 'pnpm@10.34.9', 'add', '--prefer-offline', library, ...paths(only), ...others);
}

/** Installs from a new repository of the files as they are now, so that what is not committed yet is tested too. */
export async function npmFromGit(folder, { npm = ['npm'], others = [] } = {}) {
  const repository = join(folder, 'repository');
  mkdirSync(repository);
  const git = (...args) => tool(root, 'git', `--git-dir=${repository}`, ...args);
  await git('init', '--bare');
  await git('--work-tree=.', 'add', '--all');
  const author = ['-c', 'user.name=Test', '-c', 'user.email=test@example.org'];
  await git('--work-tree=.', ...author, 'commit', '--no-gpg-sign', '--no-verify', '--message=Snapshot');
  const library = await prepare(folder);
  await tool(folder, ...npm, ...NPM_INSTALL, `git+${pathToFileURL(repository)}`);
  await tool(folder, ...npm, ...NPM_INSTALL, library, ...others);
}

/** A program that runs the library after the statements in `choice`, and prints "BACKEND hello". */
export function libraryUser(format, choice = () => '') {
  const load = (specifier, names) => {
    if (format === 'cjs') return `${names ? `const { ${names} } = ` : ''}require('${specifier}');`;
    return `import ${names ? `{ ${names} } from ` : ''}'${specifier}';`;
  };
  return [
    load('echo-library', 'roundTrip'),
    load('@anyevent/core', 'currentBackend, useBackend'),
    choice(load),
    "const reply = roundTrip('hello');",
    'const show = (text) => console.log(currentBackend().name, text);',
    "if (currentBackend().capabilities.has('blocking')) show(reply.recv());",
    'else reply.then(show);',
  ].join('\n');
}
