// The libraries that the loader uses. Each is loaded at its first use, so a test that runs no program pays for none.
import { createRequire } from 'node:module';
import { join, sep } from 'node:path';
import { outside } from '../base/node-process.js';

/** The loader follows the version of Node that it runs on. */
export const NODE_MAJOR = Number.parseInt(process.versions.node, 10);

/** Node's own `require`, for built-in modules and absolute paths. */
export const realRequire = createRequire(process.execPath);

/** Finds one of the simulator's own dependencies. */
export function resolveTool(id: string): string {
  return outside(() => createRequire(import.meta.url).resolve(id));
}

/** Whether a file belongs to the simulator. A second copy of that would patch Node again, so machines share the one. */
export function isSimulator(filename: string): boolean {
  if (!filename.includes(`${sep}sim${sep}dist${sep}`)) return false;
  return filename.startsWith(join(resolveTool('@anyevent/sim/package.json'), '../dist/'));
}

function lazy<T>(name: string): () => T {
  let tool: T | undefined;
  return () => (tool ??= outside(() => realRequire(resolveTool(name)) as T));
}

export const oxc = lazy<typeof import('rolldown/utils')>('rolldown/utils');
export const scopeAnalyzer = lazy<typeof import('eslint-scope')>('eslint-scope');
export const textEditor = lazy<typeof import('magic-string').default>('magic-string');
export const importResolver = lazy<typeof import('import-meta-resolve')>('import-meta-resolve');
export const exportLexer = lazy<typeof import('cjs-module-lexer')>('cjs-module-lexer');
