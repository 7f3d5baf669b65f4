// Finds modules by Node's rules, on the real disk. All processes share the results.
import { realpathSync, statSync } from 'node:fs';
import { createRequire, isBuiltin } from 'node:module';
import { dirname, resolve } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { outside } from '../base/node-process.js';
import { hasCode } from './errors.js';
import { importResolver, resolveTool } from './tools.js';
import { HELPERS, isTypeScript } from './typescript.js';

const CONDITIONS = new Set(['node', 'import', 'module-sync', 'node-addons']);

/** Resolves the specifiers of one file. */
export class Resolver {
  private static readonly all = new Map<string, Resolver>();
  readonly filename: string;
  /** Node's own `require` for that file. */
  readonly real: NodeJS.Require;
  private readonly required = new Map<string, string>();
  private readonly imported = new Map<string, string>();

  private constructor(filename: string) {
    this.filename = filename;
    this.real = outside(() => createRequire(filename));
  }

  static for(filename: string): Resolver {
    const resolver = Resolver.all.get(filename) ?? new Resolver(filename);
    Resolver.all.set(filename, resolver);
    return resolver;
  }

  /** Returns a path, or `id` itself for a built-in module. */
  resolveRequire(id: string): string {
    return this.cached(this.required, id, () => {
      if (this.isHelper(id)) return resolveTool(id);
      try {
        return this.real.resolve(id);
      } catch (error) {
        const isMissing = hasCode(error, 'MODULE_NOT_FOUND') && /^[./]/.test(id);
        const source = isMissing && this.findTypeScript(resolve(dirname(this.filename), id));
        if (!source) throw error;
        return source;
      }
    });
  }

  /** Returns a URL. */
  resolveImport(specifier: string): string {
    return this.cached(this.imported, specifier, () => {
      if (isBuiltin(specifier)) return specifier.replace(/^(node:)?/, 'node:');
      if (this.isHelper(specifier)) return pathToFileURL(resolveTool(specifier)).href;
      try {
        return importResolver().moduleResolve(specifier, pathToFileURL(this.filename), CONDITIONS).href;
      } catch (error) {
        const url = missingUrl(error);
        const source = url && this.findTypeScript(fileURLToPath(url));
        if (!source) throw error;
        return pathToFileURL(source).href;
      }
    });
  }

  private cached(cache: Map<string, string>, key: string, find: () => string): string {
    const found = cache.get(key) ?? outside(find);
    cache.set(key, found);
    return found;
  }

  private isHelper(specifier: string): boolean {
    return specifier.startsWith(HELPERS) && isTypeScript(this.filename);
  }

  /** Finds the source of a missing file. A TypeScript file may also leave out the extension, as its compiler allows. */
  private findTypeScript(path: string): string | undefined {
    const candidates = [path.replace(/\.([cm]?)js$/, '.$1ts')];
    if (isTypeScript(this.filename))
      candidates.push(...['.ts', '.js', '/index.ts', '/index.js'].map((end) => path + end));
    const found = candidates.find((each) => statSync(each, { throwIfNoEntry: false })?.isFile());
    return found && realpathSync(found);
  }
}

/** Returns the URL at which `resolveImport` found no file, if that is what `error` reports. */
export function missingUrl(error: unknown): string | undefined {
  return hasCode(error, 'ERR_MODULE_NOT_FOUND', 'ERR_UNSUPPORTED_DIR_IMPORT') ? Object(error).url : undefined;
}
