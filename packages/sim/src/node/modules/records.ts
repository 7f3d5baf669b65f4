// The kinds of module that an ES module can import.
import { dirname } from 'node:path';
import { fileURLToPath } from 'node:url';
import { outside } from '../base/node-process.js';
import { type CompiledCommonJs, type CompiledModule, compileFile, type ModuleLink } from './compile.js';
import { ModuleRecord } from './module-record.js';
import { missingUrl, Resolver } from './resolve.js';
import type { ModuleRequest } from './rewrite.js';
import { exportLexer, NODE_MAJOR } from './tools.js';

/** What a source text module needs from the loader of its process. */
export interface RecordContext {
  readonly isMain: boolean;
  find(request: ModuleRequest): ModuleRecord;
  bind(): ReturnType<CompiledModule['bind']>;
}

/** An ES module. */
export class SourceTextRecord extends ModuleRecord {
  private readonly compiled: CompiledModule;
  private readonly context: RecordContext;
  private steps: Generator | AsyncGenerator | undefined;

  constructor(url: string, compiled: CompiledModule, context: RecordContext) {
    super(url, compiled);
    this.compiled = compiled;
    this.context = context;
  }

  /** An async generator takes one promise job to reach its `yield`, so linking and executing must be a job apart. */
  execute(): unknown {
    return this.steps?.next();
  }

  protected override findDependencies(): ModuleRecord[] {
    return this.compiled.requests.map((request) => this.context.find(request));
  }

  protected instantiate(): void {
    let meta: object | undefined;
    const createMeta = (): object => importMeta(this.url, this.context.isMain);
    const link: ModuleLink = {
      dependencies: this.dependencies.map(({ namespace }) => namespace),
      get meta(): object {
        meta ??= createMeta();
        return meta;
      },
      export: (getters) => {
        this.ownExports = new Map(getters);
      },
      nameDefault: (hoisted) => Object.defineProperty(hoisted, 'name', { value: 'default' }),
    };
    this.steps = this.context.bind()(link);
    void this.steps.next();
  }
}

function importMeta(url: string, main: boolean): object {
  const filename = fileURLToPath(url);
  const resolve = (specifier: unknown): string => {
    try {
      return Resolver.for(filename).resolveImport(String(specifier));
    } catch (error) {
      // Node does not require the file to exist.
      const missing = missingUrl(error);
      if (!missing) throw error;
      return missing;
    }
  };
  const meta = { dirname: dirname(filename), filename, ...(NODE_MAJOR >= 22 && { main }), resolve, url };
  return Object.setPrototypeOf(meta, null);
}

/** A CommonJS module, a JSON file or a built-in module. Its default export is the whole value. */
export class SyntheticRecord extends ModuleRecord {
  private readonly names: readonly string[];
  private readonly load: () => unknown;
  private readonly values = new Map<string, unknown>();

  /** The properties `names` become named exports, with the values that they have when `load` returns. */
  constructor(url: string, names: readonly string[], load: () => unknown) {
    super(url);
    this.names = names;
    this.load = load;
  }

  execute(): void {
    const exports = this.load();
    for (const name of this.names) {
      try {
        if (Object.hasOwn(Object(exports), name)) this.values.set(name, Object(exports)[name]);
      } catch {
        // Node leaves the export undefined if its getter throws.
      }
    }
    this.values.set('default', exports).set('module.exports', exports);
  }

  protected instantiate(): void {
    for (const name of [...this.names, 'default']) this.ownExports.set(name, () => this.values.get(name));
  }
}

/**
 * A built-in module. As in Node, a named export keeps the value that it had at the first import. An accessor property
 * is read on use instead, because reading some of them loads more of Node, or warns.
 */
export class BuiltinRecord extends ModuleRecord {
  private readonly exports: Record<string, unknown>;
  private readonly values = new Map<string, unknown>();

  constructor(url: string, exports: object) {
    super(url);
    this.exports = exports as Record<string, unknown>;
  }

  execute(): void {}

  /** Gives the named exports the current values of the module's properties. */
  syncExports(): void {
    this.values.clear();
    for (const name of this.ownExports.keys()) {
      const descriptor = Object.getOwnPropertyDescriptor(this.exports, name);
      if (!descriptor?.get) this.values.set(name, descriptor?.value);
    }
  }

  protected instantiate(): void {
    const { exports, values } = this;
    for (const name of Object.keys(exports)) {
      this.ownExports.set(name, () => (values.has(name) ? values.get(name) : exports[name]));
    }
    this.syncExports();
    this.ownExports.set('default', () => exports);
  }
}

const exportNames = new WeakMap<CompiledCommonJs, string[]>();

/** Returns the named exports that Node would find in a CommonJS file without running it. */
export function commonJsExports(filename: string, compiled: CompiledCommonJs): string[] {
  const known = exportNames.get(compiled);
  if (known) return known;
  const names = NODE_MAJOR >= 23 ? ['module.exports'] : [];
  // This is set first because files can re-export each other.
  exportNames.set(compiled, names);
  const lexed = ignoringErrors(() => outside(() => exportLexer().parse(compiled.source)));
  names.push(...(lexed?.exports ?? []));
  for (const id of lexed?.reexports ?? []) {
    ignoringErrors(() => {
      const source = Resolver.for(filename).resolveRequire(id);
      const other = source.endsWith('.node') ? undefined : compileFile(source);
      if (other?.format === 'commonjs') names.push(...commonJsExports(source, other));
    });
  }
  return names;
}

/** Node takes a file that it cannot analyse to have no named exports. A real fault shows when the file runs. */
function ignoringErrors<T>(analyse: () => T): T | undefined {
  try {
    return analyse();
  } catch {
    return undefined;
  }
}
