import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { root } from './program.js';

export const readManifest = (folder) => JSON.parse(readFileSync(join(root, folder, 'package.json'), 'utf8'));

/** The published packages, each with its entry points: what a consumer imports, and the file that declares it. */
export const packages = readdirSync(join(root, 'packages')).map((short) => {
  const folder = join('packages', short);
  const manifest = readManifest(folder);
  const entries = Object.entries(manifest.exports)
    .filter(([subpath]) => subpath !== './package.json')
    .map(([subpath, { types }]) => ({ specifier: manifest.name + subpath.slice(1), types: join(root, folder, types) }));
  return { short, folder, manifest, entries };
});
