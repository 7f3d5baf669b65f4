import { spawnSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

export const root = fileURLToPath(new URL('..', import.meta.url));

/** The folders of the published packages, relative to the root. */
export const packages = readdirSync(new URL('../packages', import.meta.url)).map((name) => `./packages/${name}`);

/**
 * Runs a command in the project's root. It is silent unless it fails, and then this process ends too.
 * @param {string} command
 * @param {string[]} args
 */
export function run(command, args) {
  const shell = process.platform === 'win32' && /^np[mx]$/.test(command);
  const result = spawnSync(command, args, { cwd: root, encoding: 'utf8', shell });
  if (result.status === 0) return;
  console.error(result.error?.message ?? result.stdout + result.stderr);
  console.error(`Failed: ${command} ${args.join(' ')}`);
  process.exit(1);
}

/** @param {string[]} args */
export function tsc(...args) {
  run(process.execPath, ['node_modules/typescript/bin/tsc', '--build', ...args]);
}

export function bundle() {
  run(process.execPath, ['scripts/bundle.mjs']);
}
