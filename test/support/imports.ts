import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { root } from './program.ts';

/** Maps each source of a package to the sources of that package which it imports, types included. */
export function importsIn(name) {
  const folder = join(root, 'packages', name, 'src');
  const files = readdirSync(folder, { recursive: true }).filter((file) => file.endsWith('.ts'));
  const targets = (file) =>
    Array.from(readFileSync(join(folder, file), 'utf8').matchAll(/\bfrom '(\.[^']*)\.js';/g), ([, path]) =>
      relative(folder, join(folder, dirname(file), `${path}.ts`)),
    );
  return new Map(files.map((file) => [file, targets(file)]));
}
