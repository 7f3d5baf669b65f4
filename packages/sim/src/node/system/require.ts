// This CommonJS loader has a cache for each process. Node resolves the files. Each is compiled once, and run once per
// process.
import { readFileSync } from 'node:fs';
import { createRequire, isBuiltin } from 'node:module';
import { dirname, extname } from 'node:path';
import { compileFunction, constants } from 'node:vm';
import { AnyEventError, checkName } from '@anyevent/core/backend';
import { currentProcess, type NodeProcess, perProcess, restricted } from '../base/node-process.js';
import { globalOf, usesDispatcher } from '../http/dispatchers.js';
import { recordMachineFile } from '../isolation/guard.js';

type Module = Pick<NodeJS.Module, 'id' | 'filename' | 'path' | 'paths' | 'loaded' | 'children' | 'exports'> & {
  parent: Module | undefined;
  require: NodeJS.Require;
};

/** Fills in `module.exports`. */
type Body = (module: Module, proc: NodeProcess) => void;

const PARAMETERS = ['exports', 'require', 'module', '__filename', '__dirname'];

/** V8 gives these messages for an ES module that is compiled as CommonJS. */
const MODULE_SYNTAX =
  /import statement|token 'export'|'import\.meta'|await is only valid|'(module|exports|require|__filename|__dirname)' has already/;

/**
 * The compiled modules by file name. The value is undefined for ES modules, addons and TypeScript, which only Node
 * loads.
 */
const bodies = new Map<string, Body | undefined>();
const cacheOf = perProcess((): Record<string, Module> => Object.create(null));

function compile(filename: string, isRequired: boolean): Body | undefined {
  const extension = extname(filename);
  if (/^\.(node|mjs|[cm]?ts)$/.test(extension)) return undefined;
  const source = readFileSync(filename, 'utf8').replace(/^\uFEFF/, '');
  if (extension === '.json') {
    return (module) => {
      module.exports = JSON.parse(source);
    };
  }
  const hasOwnGlobal = usesDispatcher(source);
  try {
    const run = compileFunction(source, hasOwnGlobal ? [...PARAMETERS, 'globalThis'] : PARAMETERS, {
      filename,
      importModuleDynamically: constants.USE_MAIN_CONTEXT_DEFAULT_LOADER,
    });
    return (module, proc) => {
      const args = [module.exports, module.require, module, filename, module.path];
      run.apply(module.exports, hasOwnGlobal ? [...args, globalOf(proc)] : args);
    };
  } catch (error) {
    if (!(error instanceof SyntaxError)) throw error;
    // Node decides for a required file, because top-level await can cause any syntax error.
    if (isRequired || MODULE_SYNTAX.test(error.message)) return undefined;
    throw error;
  }
}

/** Resolves and loads modules relative to one file. All processes share the resolver. */
class ModuleResolver {
  private static readonly all = new Map<string, ModuleResolver>();
  readonly real: NodeJS.Require;
  private readonly filenames = new Map<string, string>();

  private constructor(from: string | URL) {
    this.real = createRequire(from);
  }

  static at(from: string | URL): ModuleResolver {
    const resolver = ModuleResolver.all.get(String(from)) ?? new ModuleResolver(from);
    ModuleResolver.all.set(String(from), resolver);
    return resolver;
  }

  load(proc: NodeProcess, id: string, parent?: Module): unknown {
    checkName('id', id);
    if (isBuiltin(id)) return this.real(id);
    const filename = this.filenames.get(id) ?? this.real.resolve(id);
    this.filenames.set(id, filename);
    const cached = cacheOf(proc)[filename];
    if (cached) return cached.exports;
    if (!bodies.has(filename)) bodies.set(filename, compile(filename, parent !== undefined));
    const body = bodies.get(filename);
    if (body) return run(proc, filename, body, parent);
    if (!parent && !filename.endsWith('.node')) {
      const message = `machineRequire loads CommonJS only, which ${filename} is not: import it instead`;
      throw new AnyEventError('ENOTSUP', message);
    }
    // A shared module loads outside the machine, so that the first run is the same as later ones.
    const rule = { subject: `the top-level code of ${filename}, which all machines share,`, permanent: true };
    return restricted(proc, rule, () => this.real(filename));
  }
}

function run(proc: NodeProcess, filename: string, body: Body, parent: Module | undefined): unknown {
  const cache = cacheOf(proc);
  const resolver = ModuleResolver.at(filename);
  const require = Object.assign((id: string) => resolver.load(proc, id, module), resolver.real, { cache });
  const module: Module = {
    id: filename,
    filename,
    path: dirname(filename),
    get paths(): string[] {
      return resolver.real.resolve.paths('any') ?? [];
    },
    exports: {},
    loaded: false,
    children: [],
    // Some programs start by themselves if they have no parent.
    parent: parent ?? ({ id: '.', exports: {}, children: [] } as unknown as Module),
    require: require as unknown as NodeJS.Require,
  };
  cache[filename] = module;
  recordMachineFile(filename, proc);
  try {
    body(module, proc);
  } catch (error) {
    delete cache[filename];
    throw error;
  }
  module.loaded = true;
  return module.exports;
}

/** Works like `createRequire`, but each process of a machine loads its own copies. It supports CommonJS only. */
// biome-ignore lint/suspicious/noExplicitAny: as with `require`, the caller knows the type
export function machineRequire(from: string | URL): (id: string) => any {
  const resolver = ModuleResolver.at(from);
  return (id) => {
    const proc = currentProcess();
    return proc ? resolver.load(proc, id) : resolver.real(id);
  };
}
