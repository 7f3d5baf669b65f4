import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';

export const root = fileURLToPath(new URL('..', import.meta.url));

/**
 * Runs a command in the project's root. It is silent unless it fails, and then this process ends too.
 * @param {string} command
 * @param {string[]} args
 */
export function run(command, args) {
  const shell = process.platform === 'win32' && command === 'npx';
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
