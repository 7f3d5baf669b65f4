// The modules of one process. Files are found and compiled once for all processes, and each process runs its own copies.
import { extname, isAbsolute } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { NativePromise } from '../base/native-promise.js';
import { type NodeProcess, outside, restricted } from '../base/node-process.js';
import { notSimulated } from '../base/patch.js';
import { guardLoadedWriter } from '../fs/real-disk.js';
import { type FileOwner, recordMachineFile } from '../isolation/guard.js';
import { type CommonJs, type CommonJsModule, createCommonJs } from './commonjs.js';
import { type CompiledCommonJs, type CompiledModule, compileFile, type Globals } from './compile.js';
import { loaderError } from './errors.js';
import { evaluate } from './evaluation.js';
import { defineNamespace, type ModuleRecord } from './module-record.js';
import { BuiltinRecord, commonJsExports, SourceTextRecord, SyntheticRecord } from './records.js';
import { Resolver } from './resolve.js';
import type { ModuleRequest } from './rewrite.js';
import { mapStacks } from './source-maps.js';
import { isSimulator, NODE_MAJOR, realRequire } from './tools.js';
import { isTypeScript } from './typescript.js';

/** What differs between the modules of a spawned program and those of `machineRequire`. */
export interface Environment {
  /** Names the loader in an error message. */
  readonly name: string;
  /** The value of `require.main` while no entry file has run. */
  readonly main?: unknown;
  /** The process's own versions of built-in modules, by their names without `node:`. */
  readonly builtins?: Readonly<Record<string, object>>;
  globalsFor(script: { readonly usesDispatcher: boolean }): Globals;
}

const MISSING_TYPE = NODE_MAJOR < 22 ? 'ERR_IMPORT_ASSERTION_TYPE_MISSING' : 'ERR_IMPORT_ATTRIBUTE_MISSING';

const realBuiltins = new Map<string, object>();

export class Loader {
  readonly commonJs: CommonJs;
  private readonly proc: NodeProcess;
  private readonly environment: Environment;
  private readonly owner: FileOwner;
  /** The modules that have been imported, by URL. */
  private readonly records = new Map<string, ModuleRecord>();
  private mainUrl: string | undefined;

  constructor(proc: NodeProcess, environment: Environment) {
    this.proc = proc;
    this.environment = environment;
    this.owner = { loader: environment.name, caller: outside(() => new WeakRef(proc)) };
    this.commonJs = createCommonJs({
      main: environment.main,
      builtin: (id) => this.builtin(id),
      shared: (filename) => this.shared(filename),
      bind: (filename, compiled) => this.bind(filename, compiled),
      requireEsModule: (filename) => this.requireEsModule(filename),
      syncBuiltinExports: () => {
        for (const record of this.records.values()) if (record instanceof BuiltinRecord) record.syncExports();
      },
    });
    mapStacks();
    proc.onExit(() => {
      this.commonJs.dispose();
      this.records.clear();
    });
  }

  /**
   * Compiles an entry file and its static imports, and throws if one is missing or does not parse. It returns the
   * function that runs the program. That function returns a promise unless the entry file runs at once.
   */
  prepareMain(path: string, onMainModule: (main: CommonJsModule) => void): () => Promise<unknown> | undefined {
    const filename = Resolver.for(path).resolveRequire(path);
    if (compileFile(filename).format !== 'module') return () => void this.commonJs.runMain(filename, onMainModule);
    this.mainUrl = pathToFileURL(filename).href;
    const record = this.recordAt(this.mainUrl);
    record.link();
    // Node 26 runs an entry module at once if it can, and so its ticks come before its promise jobs.
    return NODE_MAJOR >= 26 && !record.isGraphAsync() ? () => evaluate(record) : () => evaluateLater(record);
  }

  builtin(id: string): object {
    const name = id.replace(/^node:/, '');
    if (name === 'module') return this.commonJs.Module;
    const { builtins } = this.environment;
    if (builtins && Object.hasOwn(builtins, name)) return builtins[name] as object;
    const real: object = realBuiltins.get(id) ?? outside(() => realRequire(id));
    realBuiltins.set(id, real);
    guardLoadedWriter(name, real);
    return real;
  }

  /** Loads what can be loaded only once. It runs outside the machine, so that the first run is the same as later ones. */
  private shared(filename: string): unknown {
    const rule = { subject: `the top-level code of ${filename}, which all machines share,`, permanent: true };
    return restricted(this.proc, rule, () => realRequire(filename));
  }

  private bind<Code extends CompiledCommonJs | CompiledModule>(filename: string, code: Code): ReturnType<Code['bind']> {
    recordMachineFile(code.scriptName, filename, this.owner);
    const dynamicImport = (specifier: unknown, options: unknown): Promise<object> =>
      this.import(filename, specifier, options);
    return code.bind(this.environment.globalsFor(code), dynamicImport) as ReturnType<Code['bind']>;
  }

  private async import(importer: string, specifier: unknown, options: unknown): Promise<object> {
    const base = isAbsolute(importer) ? importer : `${process.cwd()}/noop.js`;
    const record = this.find(base, { specifier: `${specifier}`, type: Object(Object(options).with).type });
    // Node reads a new module's file in the background, so the caller's ticks and promise jobs run first.
    const readsFile = record.status === 'new' && !(record instanceof BuiltinRecord);
    if (readsFile) await new NativePromise<void>((resolve) => this.proc.later('poll', resolve));
    record.link();
    await evaluateLater(record);
    return record.namespace;
  }

  private requireEsModule(filename: string): unknown {
    const record = this.recordAt(pathToFileURL(filename).href);
    record.link();
    if (record.status === 'evaluating') {
      throw loaderError('ERR_REQUIRE_CYCLE_MODULE', `Cannot require() ES Module ${filename} in a cycle`);
    }
    if (record.isGraphAsync()) {
      const message = `require() cannot be used on an ESM graph with top-level await. Use import() for ${filename}`;
      throw loaderError('ERR_REQUIRE_ASYNC_MODULE', message);
    }
    void evaluate(record);
    const { namespace } = record;
    if ('module.exports' in namespace) return namespace['module.exports'];
    if (!('default' in namespace) || '__esModule' in namespace) return namespace;
    // Node adds this flag, so that code which was compiled from `import` finds the default export.
    const names = [...Object.keys(namespace), '__esModule'].sort();
    const getterOf = (name: string) => (): unknown => name === '__esModule' || namespace[name];
    return defineNamespace(
      Object.create(null),
      names.map((name) => [name, getterOf(name)]),
    );
  }

  private find(importer: string, { specifier, type }: ModuleRequest): ModuleRecord {
    const url = Resolver.for(importer).resolveImport(specifier);
    // TypeScript that is built as CommonJS imports JSON without the attribute.
    if (/^file:[^?#]*\.json($|[?#])/.test(url) && type !== 'json' && !isTypeScript(importer)) {
      throw loaderError(MISSING_TYPE, `Module "${url}" needs an import attribute of "type: json"`, TypeError);
    }
    return this.recordAt(url);
  }

  private recordAt(url: string): ModuleRecord {
    const record = this.records.get(url) ?? this.createRecord(url);
    this.records.set(url, record);
    return record;
  }

  private createRecord(url: string): ModuleRecord {
    if (url.startsWith('node:')) return new BuiltinRecord(url, this.builtin(url));
    if (!url.startsWith('file:')) {
      throw notSimulated(this.proc, `importing a ${new URL(url).protocol} URL`, 'Put the module in a file.');
    }
    const filename = fileURLToPath(url);
    if (!/^(\.[cm]?[jt]s|\.json|)$/.test(extname(filename))) {
      const message = `Unknown file extension "${extname(filename)}" for ${filename}`;
      throw loaderError('ERR_UNKNOWN_FILE_EXTENSION', message, TypeError);
    }
    if (isSimulator(filename)) return new BuiltinRecord(url, this.shared(filename) as object);
    const compiled = compileFile(filename);
    if (compiled.format === 'module') {
      return new SourceTextRecord(url, compiled, {
        isMain: url === this.mainUrl,
        find: (request) => this.find(filename, request),
        bind: () => this.bind(filename, compiled),
      });
    }
    if (compiled.format === 'json') {
      const value = this.commonJs.load(filename);
      return new SyntheticRecord(url, [], () => value);
    }
    return new SyntheticRecord(url, commonJsExports(filename, compiled), () => this.commonJs.load(filename));
  }
}

/** Node evaluates an imported module in a promise job. By then each async generator has also reached its `yield`. */
async function evaluateLater(record: ModuleRecord): Promise<void> {
  await undefined;
  await evaluate(record);
}
