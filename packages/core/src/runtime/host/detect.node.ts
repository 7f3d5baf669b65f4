import { realpathSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

function mainScript(): string[] {
  try {
    return process.argv[1] ? [realpathSync(process.argv[1])] : [];
  } catch {
    return []; // `node -e`, or a script named without its extension
  }
}

/**
 * Loads a module as the application would, not as core would: the application chooses the backend, and a strict
 * package manager hides it from core. Returns undefined if it is not installed.
 */
export function loadFromApplication(specifier: string): unknown {
  const here = join(process.cwd(), 'index.js');
  for (const origin of specifier.startsWith('.') ? [here, ...mainScript()] : [...mainScript(), here]) {
    const load = createRequire(origin);
    let path: string;
    try {
      path = load.resolve(specifier.startsWith('file:') ? fileURLToPath(specifier) : specifier);
    } catch {
      continue;
    }
    return load(path);
  }
  return undefined;
}
