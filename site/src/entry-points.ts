import { readdirSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';

export interface EntryPoint {
  packageName: string;
  /** What a program imports, such as `@anyevent/core/fs`. */
  specifier: string;
  /** The absolute path of the entry point's built declarations, which leave out what is marked internal. */
  types: string;
}

interface Manifest {
  name: string;
  exports: Record<string, string | { types: string }>;
}

/** The packages in reading order. Any other package follows them. */
const PACKAGE_ORDER = ['core', 'http', 'cbor', 'sim', 'backend-node', 'backend-uws', 'backend-pure', 'conformance'];

/** Sorts the names that `order` lists into that order, and puts the others after them alphabetically. */
export function inOrder(names: string[], order: string[]): string[] {
  return [...order.filter((name) => names.includes(name)), ...names.filter((name) => !order.includes(name)).sort()];
}

export const packageFolders = (): string[] =>
  inOrder(readdirSync('packages'), PACKAGE_ORDER).map((name) => `packages/${name}`);

/**
 * Returns every entry point that the packages' manifests export. A name that several entry points export is documented
 * under the first of them, and the others link to it.
 */
export function entryPoints(): EntryPoint[] {
  return packageFolders().flatMap((folder) => {
    const { name, exports }: Manifest = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
    return Object.entries(exports).flatMap(([subpath, target]) => {
      if (typeof target === 'string') return [];
      return { packageName: name, specifier: name + subpath.slice(1), types: resolve(folder, target.types) };
    });
  });
}
