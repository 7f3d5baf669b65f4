// The libraries that the loader uses. Each is loaded at its first use, so a test that runs no program pays for none.
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { outside } from '../base/node-process.js';

/** Finds the simulator's own dependencies. */
export const requireTool = createRequire(import.meta.url);

let ownFolder: string | undefined;

/** Whether a file belongs to the simulator. A second copy of that would patch Node again, so machines share the one. */
export function isSimulator(filename: string): boolean {
  ownFolder ??= join(
    outside(() => requireTool.resolve('@anyevent/sim/package.json')),
    '../dist/',
  );
  return filename.startsWith(ownFolder);
}

function lazy<T>(name: string): () => T {
  let tool: T | undefined;
  return () => (tool ??= outside(() => requireTool(name) as T));
}

export const oxc = lazy<typeof import('rolldown/utils')>('rolldown/utils');
export const scopeAnalyzer = lazy<typeof import('eslint-scope')>('eslint-scope');
export const textEditor = lazy<typeof import('magic-string').default>('magic-string');
export const importResolver = lazy<typeof import('import-meta-resolve')>('import-meta-resolve');
export const exportLexer = lazy<typeof import('cjs-module-lexer')>('cjs-module-lexer');
