// Gives each process its own `Module` class. It has the steps of Node's, because packages call and patch those.
import { readFileSync } from 'node:fs';
import RealModule from 'node:module';
import { dirname, extname, isAbsolute, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { outside } from '../base/node-process.js';
import { type Compiled, type CompiledCommonJs, compileFile, compileSource, parseJson } from './compile.js';
import { loaderError } from './errors.js';
import { Resolver } from './resolve.js';
import { isSimulator } from './tools.js';

/** What the CommonJS modules of a process need from its loader. */
export interface CommonJsContext {
  /** The value of `require.main` until `runMain` is called. */
  readonly main: unknown;
  builtin(id: string): unknown;
  /** Loads a module that all processes share. */
  shared(filename: string): unknown;
  bind(filename: string, compiled: CompiledCommonJs): (...parameters: unknown[]) => unknown;
  requireEsModule(filename: string): unknown;
  /** Updates the named exports of the built-in modules that the process has imported. */
  syncBuiltinExports(): void;
}

export interface CommonJsModule {
  id: string;
  path: string;
  exports: unknown;
  filename: string | null;
  loaded: boolean;
  children: CommonJsModule[];
  parent: CommonJsModule | null | undefined;
  require(id: string): unknown;
}

/** The CommonJS modules of one process. */
export interface CommonJs {
  /** The value of `require('node:module')`. */
  readonly Module: object;
  createRequire(from: string | URL): NodeJS.Require;
  /** Loads a file for an ES module that imports it. */
  load(filename: string): unknown;
  runMain(filename: string, onCreated: (main: CommonJsModule) => void): void;
  /** Unlinks the modules, so that a function which outlives the process does not keep them all in memory. */
  dispose(): void;
}

/** Returns the file from which `createRequire(from)` resolves. */
export function baseFilename(from: string | URL): string {
  const path = typeof from === 'string' && isAbsolute(from) ? from : undefined;
  // Node's function throws the right error for anything that is neither a path nor a file URL.
  if (path === undefined) outside(() => RealModule.createRequire(from));
  const filename = path ?? fileURLToPath(from);
  return /[/\\]$/.test(filename) ? join(filename, 'noop.js') : filename;
}

export function createCommonJs(context: CommonJsContext): CommonJs {
  let { main } = context;

  class Module implements CommonJsModule {
    static Module = Module;
    static _cache: Record<string, Module> = Object.create(null);
    static _extensions: Record<string, (module: Module, filename: string) => void> = Object.assign(
      Object.create(null),
      {
        '.js'(module: Module, filename: string): void {
          if (module._compile === compileText) run(module, filename, compileFile(filename));
          // A require hook has replaced the method, in order to see the source.
          else module._compile(readSource(filename), filename);
        },
        '.json': (module: Module, filename: string) => run(module, filename, compileFile(filename)),
        '.node'(module: Module, filename: string): void {
          module.exports = context.shared(filename);
        },
      },
    );

    id: string;
    path: string;
    exports: unknown = {};
    filename: string | null = null;
    loaded = false;
    children: Module[] = [];
    parent: Module | null | undefined;
    #paths: string[] | undefined;

    constructor(id = '', parent?: Module | null) {
      this.id = id;
      this.path = dirname(id);
      this.parent = parent;
      parent?.children?.push(this);
    }

    static _load(id: string, parent?: Module | null): unknown {
      const filename = Module._resolveFilename(id, parent);
      if (!isAbsolute(filename)) return context.builtin(filename);
      if (isSimulator(filename)) return context.shared(filename);
      return (Module._cache[filename] ?? load(new Module(filename, parent), filename)).exports;
    }

    static _resolveFilename(
      id: string,
      parent?: Module | null,
      _isMain?: boolean,
      options?: { paths?: string[] },
    ): string {
      const resolver = Resolver.for(parent?.filename ?? join(process.cwd(), 'noop.js'));
      return options?.paths ? outside(() => resolver.real.resolve(id, options)) : resolver.resolveRequire(id);
    }

    static createRequire(from: string | URL): NodeJS.Require {
      const filename = baseFilename(from);
      return requireFor(Object.assign(new Module(filename), { filename }), filename);
    }

    static syncBuiltinESMExports(): void {
      RealModule.syncBuiltinESMExports();
      context.syncBuiltinExports();
    }

    get paths(): string[] {
      this.#paths ??= Reflect.get(RealModule, '_nodeModulePaths')(dirname(this.filename ?? this.id)) as string[];
      return this.#paths;
    }

    set paths(paths: string[]) {
      this.#paths = paths;
    }

    require(id: string): unknown {
      if (typeof id !== 'string') throw loaderError('ERR_INVALID_ARG_TYPE', 'The "id" must be a string', TypeError);
      if (id === '') throw loaderError('ERR_INVALID_ARG_VALUE', 'The "id" must not be empty', TypeError);
      return Module._load(id, this);
    }

    load(filename: string): void {
      this.filename = filename;
      (Module._extensions[extname(filename)] ?? Module._extensions['.js'])?.(this, filename);
      this.loaded = true;
    }

    _compile(source: string, filename: string): unknown {
      this.filename ??= isAbsolute(filename) ? filename : null;
      const compiled = outside(() => compileSource(filename, source, 'commonjs'));
      return run(this, filename, compiled);
    }
  }
  const compileText = Module.prototype._compile;
  // An ES module can import only enumerable properties by name. The rest of node:module stays Node's own.
  for (const name of Object.keys(RealModule)) {
    const value: unknown = Reflect.get(Object.hasOwn(Module, name) ? Module : RealModule, name);
    Object.defineProperty(Module, name, { value, enumerable: true, writable: true, configurable: true });
  }
  for (const name of ['wrap', 'wrapper']) {
    Object.defineProperty(Module, name, { value: Reflect.get(RealModule, name), writable: true, configurable: true });
  }

  function load(module: Module, filename: string): Module {
    Module._cache[filename] = module;
    try {
      module.load(filename);
    } finally {
      if (!module.loaded) delete Module._cache[filename];
    }
    return module;
  }

  function run(module: Module, filename: string, compiled: Compiled): unknown {
    if (compiled.format === 'commonjs') {
      const { exports } = module;
      const body = context.bind(filename, compiled);
      return body.call(exports, exports, requireFor(module, filename), module, filename, dirname(filename));
    }
    module.exports =
      compiled.format === 'json' ? parseJson(filename, compiled.source) : context.requireEsModule(filename);
    return undefined;
  }

  function requireFor(module: Module, filename: string): NodeJS.Require {
    const require = (id: string): unknown => module.require(id);
    const resolve = (id: string, options?: object): string => Module._resolveFilename(id, module, false, options);
    resolve.paths = (id: string): string[] | null => Resolver.for(filename).real.resolve.paths(id);
    require.resolve = resolve;
    require.main = main;
    require.extensions = Module._extensions;
    require.cache = Module._cache;
    return require as unknown as NodeJS.Require;
  }

  return {
    Module,
    createRequire: Module.createRequire,
    load: (filename) => Module._load(filename, undefined),
    runMain(filename, onCreated): void {
      const module = Object.assign(new Module(filename, null), { id: '.' });
      main = module;
      onCreated(module);
      load(module, filename);
    },
    dispose(): void {
      for (const [filename, module] of Object.entries(Module._cache)) {
        Object.assign(module, { parent: undefined, children: [] });
        delete Module._cache[filename];
      }
    },
  };
}

function readSource(filename: string): string {
  return outside(() => readFileSync(filename, 'utf8'));
}
