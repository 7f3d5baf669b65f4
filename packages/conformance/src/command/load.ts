import type { Backend } from '@anyevent/core';
import { builtin } from '../harness/host.js';

/** An invalid argument, or a module that is not a backend. */
export class UsageError extends Error {}

/** Finds the module as a program in the current folder would. A path may also name a package's folder. */
function locate(specifier: string): string {
  const { existsSync, readFileSync } = builtin('node:fs');
  const { createRequire } = builtin('node:module');
  const { join, resolve } = builtin('node:path');
  const { pathToFileURL } = builtin('node:url');
  const find = (folder: string, name: string): string | undefined => {
    try {
      return pathToFileURL(createRequire(join(folder, 'index.js')).resolve(name)).href;
    } catch {
      return undefined;
    }
  };
  const path = resolve(specifier);
  const manifest = join(path, 'package.json');
  return (
    find(process.cwd(), specifier) ??
    find(process.cwd(), path) ??
    (existsSync(manifest) ? find(path, JSON.parse(readFileSync(manifest, 'utf8')).name) : undefined) ??
    // Otherwise, the specifier is a URL, a package that only `import` can find, or invalid.
    (specifier.startsWith('.') ? pathToFileURL(path).href : specifier)
  );
}

function factoryOf(exported: Record<string, unknown>, specifier: string): () => Backend {
  if (typeof exported.default === 'function') return exported.default as () => Backend;
  // A CommonJS module's exports are its default.
  const members: Record<string, unknown> = { ...(exported.default as object), ...exported };
  const names = Object.keys(members).filter((name) => name.endsWith('Backend') && typeof members[name] === 'function');
  if (names.length === 1) return members[names[0] as string] as () => Backend;
  const found = names.length > 0 ? `it has ${names.join(' and ')}` : 'it has neither';
  throw new UsageError(
    `${specifier} must export a function that makes a backend, as its default or under its one name that ends in "Backend": ${found}`,
  );
}

async function attempt<T>(problem: string, work: () => T): Promise<Awaited<T>> {
  try {
    return await work();
  } catch (error) {
    throw new UsageError(`${problem}: ${error instanceof Error ? error.message : error}`);
  }
}

/** Loads a module's factory and calls it once, so that a broken factory causes one error instead of one per check. */
export async function loadBackend(specifier: string): Promise<{ create: () => Backend; sample: Backend }> {
  const create = factoryOf(await attempt(`cannot load ${specifier}`, () => import(locate(specifier))), specifier);
  const { sample } = await attempt(`${specifier} cannot make a backend`, () => ({ sample: create() }));
  if (!sample?.loop || !sample.capabilities) {
    throw new UsageError(
      `the factory of ${specifier} must return a backend, as defineBackend() does, and not in a promise`,
    );
  }
  return { create, sample };
}
