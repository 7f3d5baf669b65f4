import { cpSync, realpathSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { root } from '../support/program.js';

const PACKAGES = ['core', 'conformance', 'backend-node', 'backend-pure', 'backend-uws', 'sim'];

/** Lays the built packages out in `folder` as an install would. Deno does not follow a workspace's links to peers. */
export function installPackages(folder) {
  for (const name of PACKAGES) {
    const filter = (path) => !/\/(node_modules|src|test)$/.test(path.slice(root.length));
    cpSync(join(root, 'packages', name), join(folder, 'node_modules/@anyevent', name), { recursive: true, filter });
  }
  for (const name of ['ws', 'uWebSockets.js']) {
    symlinkSync(realpathSync(join(root, 'node_modules', name)), join(folder, 'node_modules', name));
  }
  const dependencies = Object.fromEntries(PACKAGES.map((name) => [`@anyevent/${name}`, '*']));
  writeFileSync(join(folder, 'package.json'), JSON.stringify({ type: 'module', dependencies }));
}
