// Compiles each file once into a function, which every process then calls to get its own copy of the module.
import { readFileSync, statSync } from 'node:fs';
import { basename, dirname, extname, join, sep } from 'node:path';
import { pathToFileURL } from 'node:url';
import { compileFunction, constants } from 'node:vm';
import { outside } from '../base/node-process.js';
import { syntaxError } from './errors.js';
import {
  DYNAMIC_IMPORT,
  hasModuleSyntax,
  LINK,
  type ModuleInterface,
  rewriteDynamicImports,
  rewriteModule,
} from './rewrite.js';
import { type MapSource, registerScript } from './source-maps.js';
import { isTypeScript, transformTypeScript } from './typescript.js';

/** The variables that each process supplies to its modules, in place of the real globals. */
export interface Globals {
  readonly process: object;
  readonly globalThis: object;
}

export type DynamicImport = (specifier: unknown, options?: unknown) => Promise<object>;

/** Binds the compiled code to one process. */
type Factory<Body> = (globals: Globals, dynamicImport: DynamicImport) => Body;

interface Script {
  /** The name by which a stack frame refers to the code. */
  readonly scriptName: string;
  /** Whether the file is a copy of undici, which keeps its dispatcher on `globalThis`. */
  readonly usesDispatcher: boolean;
}

export interface CompiledCommonJs extends Script {
  readonly format: 'commonjs';
  /** The JavaScript, in which the names of the exports can be found. */
  readonly source: string;
  readonly bind: Factory<(...parameters: unknown[]) => unknown>;
}

/** What the code of an ES module gets from the loader. */
export interface ModuleLink {
  /** A namespace for each request. */
  readonly dependencies: readonly object[];
  readonly meta: object;
  export(getters: [name: string, get: () => unknown][]): void;
  nameDefault(hoisted: object): void;
}

export interface CompiledModule extends Script, ModuleInterface {
  readonly format: 'module';
  /** The generator's first step declares the module's variables, and its second step runs the module. */
  readonly bind: Factory<(link: ModuleLink) => Generator | AsyncGenerator>;
}

export type Compiled = CompiledCommonJs | CompiledModule | { readonly format: 'json'; readonly source: string };
type Format = 'module' | 'commonjs' | undefined;

const compiledFiles = new Map<string, { readonly version: string; readonly compiled: Compiled }>();
const packageTypes = new Map<string, Format>();

/** Returns the compiled form of a file. A file outside node_modules is compiled again if it has changed. */
export function compileFile(filename: string): Compiled {
  const known = compiledFiles.get(filename);
  if (known && filename.includes(`${sep}node_modules${sep}`)) return known.compiled;
  return outside(() => {
    const { ctimeMs, size } = statSync(filename);
    const version = `${ctimeMs} ${size}`;
    if (known?.version === version) return known.compiled;
    const compiled = compileSource(filename, readFileSync(filename, 'utf8'), declaredFormat(filename));
    compiledFiles.set(filename, { version, compiled });
    return compiled;
  });
}

/** Without a `format`, the syntax decides, as it does in Node. */
export function compileSource(filename: string, text: string, format: Format): Compiled {
  const source = text.replace(/^\uFEFF/, '');
  if (extname(filename) === '.json') return { format: 'json', source };
  const script = isTypeScript(filename) ? transformTypeScript(filename, source, format) : undefined;
  const code = (script?.code ?? source).replace(/^#!/, '//');
  const maps = script ? [script.map] : [];
  if (format === 'module') return compileModule(filename, code, maps);
  try {
    return compileCommonJs(filename, code, maps);
  } catch (error) {
    if (format === 'commonjs' || !hasModuleSyntax(filename, code)) throw error;
    return compileModule(filename, code, maps);
  }
}

function declaredFormat(filename: string): Format {
  if (/\.m[jt]s$/.test(filename)) return 'module';
  if (/\.c[jt]s$/.test(filename)) return 'commonjs';
  const type = packageTypeOf(dirname(filename));
  // TypeScript that is meant to be built as CommonJS is still written with `import`.
  return type === 'commonjs' && isTypeScript(filename) ? undefined : type;
}

function packageTypeOf(folder: string): Format {
  if (packageTypes.has(folder)) return packageTypes.get(folder);
  const manifest = join(folder, 'package.json');
  let type: unknown;
  if (statSync(manifest, { throwIfNoEntry: false })) type = parseJson(manifest, readFileSync(manifest, 'utf8'))?.type;
  else if (basename(folder) !== 'node_modules' && dirname(folder) !== folder) type = packageTypeOf(dirname(folder));
  packageTypes.set(folder, type === 'module' || type === 'commonjs' ? type : undefined);
  return packageTypes.get(folder);
}

export function parseJson(filename: string, source: string): Record<string, unknown> | null {
  try {
    return JSON.parse(source.replace(/^\uFEFF/, ''));
  } catch (error) {
    throw new SyntaxError(`${filename}: ${(error as Error).message}`);
  }
}

function compileCommonJs(filename: string, source: string, maps: MapSource[]): CompiledCommonJs {
  const head = 'function (exports, require, module, __filename, __dirname) {';
  const body = rewriteDynamicImports(filename, source);
  return { format: 'commonjs', source, ...compileWrapped(filename, filename, head, body, maps) };
}

function compileModule(filename: string, source: string, maps: MapSource[]): CompiledModule {
  const { prologue, body, map, ...moduleInterface } = rewriteModule(filename, source);
  const head = `${moduleInterface.hasTopLevelAwait ? 'async ' : ''}function* (${LINK}) { 'use strict'; ${prologue} yield;`;
  const compiled = compileWrapped<never>(filename, pathToFileURL(filename).href, head, body, [map, ...maps]);
  return { format: 'module', ...moduleInterface, ...compiled };
}

/** The globals are parameters of an outer function, so that a module can declare variables with the same names. */
function compileWrapped<Body>(
  filename: string,
  name: string,
  head: string,
  body: string,
  maps: MapSource[],
): Script & { bind: Factory<Body> } {
  const prefix = `return (${head}`;
  const scriptName = maps.length > 0 ? registerScript(name, maps, prefix.length) : name;
  const code = `${prefix}${body}\n})${maps.length > 0 ? `\n//# sourceURL=${scriptName}` : ''}`;
  try {
    const outer = compileFunction(code, ['process', 'globalThis', 'global', 'Reflect', DYNAMIC_IMPORT], {
      filename: name,
      columnOffset: -prefix.length,
      // This serves only `import()` inside evaluated code.
      importModuleDynamically: constants.USE_MAIN_CONTEXT_DEFAULT_LOADER,
    });
    return {
      scriptName,
      usesDispatcher: body.includes('undici.globalDispatcher.'),
      bind: ({ process, globalThis: global }, dynamicImport) =>
        outer(process, global, global, Reflect.get(global, 'Reflect'), dynamicImport),
    };
  } catch (error) {
    if (!(error instanceof SyntaxError)) throw error;
    // The first line of the stack is the place, but for TypeScript it is a place in the transformer's output.
    const line = isTypeScript(filename) ? undefined : /^.*:(\d+)\n/.exec(error.stack ?? '')?.[1];
    const advice = isTypeScript(filename) ? ': if the syntax is valid, build the program and run its output' : '';
    throw syntaxError(error.message + advice, filename, line);
  }
}
