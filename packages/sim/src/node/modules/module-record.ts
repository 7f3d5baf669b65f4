// Links a graph of ES modules, by the rules of ECMA-262 for cyclic module records.
import { inspect } from 'node:util';
import type { ModuleInterface } from './rewrite.js';

type Getter = () => unknown;

/** A module of any format, as an importer sees it. Each process has its own. */
export abstract class ModuleRecord {
  readonly url: string;
  readonly namespace: Record<string, unknown> = Object.create(null);
  /** The record for each request of `syntax`. */
  dependencies: ModuleRecord[] = [];
  status: 'new' | 'linked' | 'evaluating' | 'waiting' | 'evaluated' = 'new';
  /** The exports that the module does not take from another. */
  protected ownExports = new Map<string, Getter>();
  private readonly syntax: ModuleInterface | undefined;
  private readonly getNamespace: Getter = () => this.namespace;

  constructor(url: string, syntax?: ModuleInterface) {
    this.url = url;
    this.syntax = syntax;
  }

  get hasTopLevelAwait(): boolean {
    return this.syntax?.hasTopLevelAwait ?? false;
  }

  /** Returns the record for each request. It runs no code of the program. */
  protected findDependencies(): ModuleRecord[] {
    return [];
  }

  /** Fills in `ownExports`. It runs no code of the program. */
  protected abstract instantiate(): void;

  /** Runs the module's code. The result is a promise if the module has top-level await. */
  abstract execute(): unknown;

  /** Loads the module's graph and binds its imports. If that fails, no record counts as linked. */
  link(): void {
    const graph = new Set<ModuleRecord>(this.status === 'new' ? [this] : []);
    for (const record of graph) {
      record.dependencies = record.findDependencies();
      for (const dependency of record.dependencies) if (dependency.status === 'new') graph.add(dependency);
    }
    for (const record of graph) record.instantiate();
    for (const record of graph) record.checkImports();
    for (const record of graph) record.fillNamespace();
  }

  /** Whether this module, or one that it depends on, has top-level await. */
  isGraphAsync(): boolean {
    const graph = new Set<ModuleRecord>([this]);
    for (const record of graph) for (const dependency of record.dependencies) graph.add(dependency);
    return [...graph].some((record) => record.hasTopLevelAwait);
  }

  private checkImports(): void {
    if (!this.syntax) return;
    const { imports, reexports, requests } = this.syntax;
    for (const { request, name } of [...imports.values(), ...reexports.values()]) {
      const found = name === undefined || this.dependencies[request]?.resolveExport(name);
      if (found && found !== 'ambiguous') continue;
      const problem = found ? 'contains conflicting star exports for name' : 'does not provide an export named';
      throw new SyntaxError(
        `The requested module '${requests[request]?.specifier}' ${problem} '${name}' (${this.url})`,
      );
    }
  }

  private fillNamespace(): void {
    const getters = [...new Set(this.exportedNames(new Set()))].sort().map((name) => [name, this.resolveExport(name)]);
    defineNamespace(this.namespace, getters as [string, unknown][]);
    this.status = 'linked';
  }

  private exportedNames(visited: Set<ModuleRecord>): string[] {
    if (visited.has(this)) return [];
    visited.add(this);
    const starred = this.syntax?.starExports.flatMap(
      (request) => this.dependencies[request]?.exportedNames(visited) ?? [],
    );
    return [...this.ownExports.keys(), ...(this.syntax?.reexports.keys() ?? []), ...(starred ?? [])];
  }

  /** `path` holds the exports that are being resolved, which ends a circular search. */
  private resolveExport(name: string, path: readonly string[] = []): Getter | 'ambiguous' | undefined {
    const own = this.ownExports.get(name);
    if (own || !this.syntax) return own;
    const step = `${name} ${this.url}`;
    if (path.includes(step)) return undefined;
    const reexport = this.syntax.reexports.get(name);
    if (reexport) {
      const source = this.dependencies[reexport.request];
      return reexport.name === undefined ? source?.getNamespace : source?.resolveExport(reexport.name, [...path, step]);
    }
    if (name === 'default') return undefined;
    const found = new Set(
      this.syntax.starExports.map((at) => this.dependencies[at]?.resolveExport(name, [...path, step])),
    );
    found.delete(undefined);
    return found.size > 1 ? 'ambiguous' : [...found][0];
  }
}

/** Makes `target` look like a module namespace. An entry without a getter is left out. */
export function defineNamespace<T extends object>(target: T, getters: Iterable<[string, unknown]>): T {
  for (const [name, get] of getters) {
    if (typeof get === 'function') Object.defineProperty(target, name, { get: get as Getter, enumerable: true });
  }
  Object.defineProperty(target, Symbol.toStringTag, { value: 'Module' });
  Object.defineProperty(target, inspect.custom, { value: inspectNamespace });
  return Object.preventExtensions(target);
}

/** Without this, `console.log` would show each export as a getter. */
function inspectNamespace(this: object, _depth: number, options: object): string {
  return `[Module: null prototype] ${inspect({ ...this }, options)}`;
}
