// Installs and builds whatever is out of date, so that any npm script works as the first command in a fresh clone.
import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { bundle, root, run, tsc } from './run.mjs';

const PNPM = 'pnpm@10.34.9';

process.chdir(root);

/**
 * Runs `step` unless it has succeeded before on the same inputs.
 * @param {string} name
 * @param {string[]} inputs
 * @param {string[]} outputs
 * @param {() => void} step
 */
function unlessDone(name, inputs, outputs, step) {
  const hash = createHash('sha256');
  for (const file of inputs) hash.update(file).update(readFileSync(file));
  const digest = hash.digest('hex');
  const stamp = join('node_modules', `.${name}-stamp`);
  if ([stamp, ...outputs].every((path) => existsSync(path)) && readFileSync(stamp, 'utf8') === digest) return;
  rmSync(stamp, { force: true });
  step();
  writeFileSync(stamp, digest);
}

unlessDone('install', ['pnpm-lock.yaml', 'pnpm-workspace.yaml'], [], () => {
  console.error('Installing dependencies…');
  const flags = ['--frozen-lockfile', '--ignore-scripts', '--config.confirmModulesPurge=false'];
  run('npx', ['--yes', PNPM, 'install', ...flags]);
});

/** @type {{ references: { path: string }[] }} */
const { references } = JSON.parse(readFileSync('tsconfig.json', 'utf8'));
const projects = references.map(({ path }) => path).filter((path) => existsSync(join(path, 'src')));
const sources = projects.flatMap((project) => [
  ...['tsconfig.json', 'package.json'].map((file) => join(project, file)).filter((path) => existsSync(path)),
  ...readdirSync(join(project, 'src'), { recursive: true, encoding: 'utf8' })
    .filter((file) => /\.[cm]?ts$/.test(file))
    .map((file) => join(project, 'src', file)),
]);
const outputs = projects.map((project) => join(project, 'dist'));

unlessDone('build', ['pnpm-lock.yaml', 'tsconfig.base.json', 'scripts/bundle.mjs', ...sources.sort()], outputs, () => {
  // tsc leaves the output of a deleted source behind.
  for (const output of outputs) rmSync(output, { recursive: true, force: true });
  tsc('--force');
  bundle();
});
