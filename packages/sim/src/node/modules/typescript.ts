import { syntaxError } from './errors.js';
import type { MapSource } from './source-maps.js';
import { oxc } from './tools.js';

/** The package from which the transformer's output imports its helpers, such as those for decorators. */
export const HELPERS = '@oxc-project/runtime/helpers/';

export function isTypeScript(filename: string): boolean {
  return /\.[cm]?ts$/.test(filename);
}

/** Turns TypeScript into JavaScript for this version of Node. It follows the nearest tsconfig.json, and checks no types. */
export function transformTypeScript(
  filename: string,
  source: string,
  format: 'module' | 'commonjs' | undefined,
): { code: string; map: MapSource } {
  const { code, map, errors, warnings } = oxc().transformSync(filename, source, {
    sourcemap: true,
    sourceType: format ?? 'unambiguous',
    target: `node${process.versions.node}`,
  });
  // The transformer only warns of the syntax that it translates wrongly.
  const problem = errors[0] ?? warnings.find(({ message }) => message.includes('not supported'));
  if (problem) {
    const message = problem.message.replace(/\n.*/s, '').replace(/^.*?\[[A-Z_]+\]\S* /, '');
    throw syntaxError(message, filename, (problem as { loc?: { line: number } }).loc?.line);
  }
  return { code, map: () => ({ ...map }) };
}
