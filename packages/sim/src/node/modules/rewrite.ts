// Rewrites the module syntax of a file, so that the file can be compiled once as a function and called for each start.
import type MagicString from 'magic-string';
import type { ESTree, ParseResult } from 'rolldown/utils';
import { syntaxError } from './errors.js';
import type { MapSource } from './source-maps.js';
import { oxc, scopeAnalyzer, textEditor } from './tools.js';

/** Stands for `import` in `import()`. It has the same length, so no column moves. */
export const DYNAMIC_IMPORT = '$mport';
/** The parameter through which a rewritten ES module reaches the loader. */
export const LINK = '$module$';
const DEFAULT_EXPORT = '$default$';

/** One module that an ES module imports from. */
export interface ModuleRequest {
  readonly specifier: string;
  /** The value of the import attribute `type`. */
  readonly type: string | undefined;
}

/** An export of the module `requests[request]`. Without a name, it is that module's namespace. */
export interface ImportedName {
  readonly request: number;
  readonly name: string | undefined;
}

/** What an ES module imports and exports, apart from the exports of its own variables. */
export interface ModuleInterface {
  readonly requests: ModuleRequest[];
  /** By the name of the local variable. */
  readonly imports: Map<string, ImportedName>;
  /** By the exported name. */
  readonly reexports: Map<string, ImportedName>;
  /** The requests of `export * from`. */
  readonly starExports: number[];
  hasTopLevelAwait: boolean;
}

export interface RewrittenModule extends ModuleInterface {
  /** Runs before the module is linked. It hands the loader a getter for each exported variable. */
  readonly prologue: string;
  readonly body: string;
  readonly map: MapSource;
}

function parse(filename: string, source: string, sourceType: 'module' | 'commonjs'): ParseResult {
  return oxc().parseSync(filename, source, { lang: 'js', sourceType, range: true, preserveParens: false });
}

export function hasModuleSyntax(filename: string, source: string): boolean {
  const { errors, module } = parse(filename, source, 'module');
  return module.hasModuleSyntax || errors.length === 0;
}

/** Sends each `import()` of a CommonJS file to the loader. */
export function rewriteDynamicImports(filename: string, source: string): string {
  // Most matches of a simpler pattern would be types in comments, and those files need no parser.
  if (!/^(?![ \t]*(?:\/\/|\* |\/\*\*(?!.*\*\/.*import))).*?\bimport\s*(?:\(|\/[*/])/m.test(source)) return source;
  const text = new (textEditor())(source);
  for (const { start } of parse(filename, source, 'commonjs').module.dynamicImports) {
    text.update(start, start + DYNAMIC_IMPORT.length, DYNAMIC_IMPORT);
  }
  return text.toString();
}

export function rewriteModule(filename: string, source: string): RewrittenModule {
  const { program, module, errors } = parse(filename, source, 'module');
  const [error] = errors;
  if (error) throw syntaxError(error.message, filename, source.slice(0, error.labels[0]?.start).split('\n').length);

  const text = new (textEditor())(source);
  const declarations = new Declarations(text);
  for (const statement of program.body) declarations.rewrite(statement);
  for (const { start } of module.dynamicImports) text.update(start, start + DYNAMIC_IMPORT.length, DYNAMIC_IMPORT);
  for (const { start, end } of module.importMetas) text.update(start, end, `${LINK}.meta`);
  rewriteReferences(program, text, declarations);

  const { requests, imports, reexports, starExports, exports, hasTopLevelAwait, hoistsDefault } = declarations;
  const getters: string[] = [];
  for (const [name, local] of exports) {
    const imported = imports.get(local);
    if (imported) reexports.set(name, imported);
    else getters.push(`[${JSON.stringify(name)}, () => ${local}]`);
  }
  const prologue =
    `const [${requests.map((_, index) => namespaceVariable(index))}] = ${LINK}.dependencies;` +
    `${LINK}.export([${getters}]);${hoistsDefault ? `${LINK}.nameDefault(${DEFAULT_EXPORT});` : ''}`;
  const map = (): object => text.generateMap({ hires: 'boundary' });
  return { requests, imports, reexports, starExports, hasTopLevelAwait, prologue, body: text.toString(), map };
}

function namespaceVariable(request: number): string {
  return `$import${request}$`;
}

function nameOf(node: ESTree.ModuleExportName): string {
  return node.type === 'Identifier' ? node.name : node.value;
}

/** Takes the import and export declarations out of a module's text, and records what they say. */
class Declarations implements ModuleInterface {
  readonly requests: ModuleRequest[] = [];
  readonly imports = new Map<string, ImportedName>();
  readonly reexports = new Map<string, ImportedName>();
  readonly starExports: number[] = [];
  /** The local variable for each exported name. */
  readonly exports = new Map<string, string>();
  /** The identifiers in `export { … }`, whose text is gone. */
  readonly removed = new Set<object>();
  hasTopLevelAwait = false;
  /** Whether the default export is a function declaration that had no name. */
  hoistsDefault = false;
  private readonly text: MagicString;

  constructor(text: MagicString) {
    this.text = text;
  }

  rewrite(node: ESTree.Directive | ESTree.Statement): void {
    if (node.type === 'ImportDeclaration') {
      const request = this.request(node.source, node.attributes);
      for (const each of node.specifiers) {
        const name = each.type === 'ImportSpecifier' ? nameOf(each.imported) : 'default';
        this.imports.set(each.local.name, {
          request,
          name: each.type === 'ImportNamespaceSpecifier' ? undefined : name,
        });
      }
      this.replace(node.start, node.end, ';');
    } else if (node.type === 'ExportAllDeclaration') {
      const request = this.request(node.source, node.attributes);
      if (node.exported) this.reexports.set(nameOf(node.exported), { request, name: undefined });
      else this.starExports.push(request);
      this.replace(node.start, node.end, ';');
    } else if (node.type === 'ExportNamedDeclaration') {
      this.rewriteNamed(node);
    } else if (node.type === 'ExportDefaultDeclaration') {
      this.rewriteDefault(node);
    }
  }

  private rewriteNamed(node: ESTree.ExportNamedDeclaration): void {
    const { start, end, declaration, source, attributes, specifiers } = node;
    const request = source ? this.request(source, attributes) : undefined;
    for (const { local, exported } of specifiers) {
      if (request === undefined) this.exports.set(nameOf(exported), nameOf(local));
      else this.reexports.set(nameOf(exported), { request, name: nameOf(local) });
      this.removed.add(local);
    }
    if (declaration) for (const name of declaredNames(declaration)) this.exports.set(name, name);
    this.replace(start, declaration?.start ?? end, ';');
  }

  private rewriteDefault({ start, end, declaration }: ESTree.ExportDefaultDeclaration): void {
    const isDeclaration = declaration.type === 'FunctionDeclaration' || declaration.type === 'ClassDeclaration';
    const name = isDeclaration ? declaration.id?.name : undefined;
    this.exports.set('default', name ?? DEFAULT_EXPORT);
    if (name) {
      this.replace(start, declaration.start, ';');
    } else if (declaration.type === 'FunctionDeclaration') {
      // It stays a declaration, because a module in a cycle may call it before this one has run.
      this.hoistsDefault = true;
      const head = `;${declaration.async ? 'async ' : ''}function${declaration.generator ? '*' : ''} ${DEFAULT_EXPORT}`;
      this.replace(start, this.skip(start, /(?:[^(/]|COMMENT)*/), head);
    } else {
      // The property gives an anonymous function or class the name 'default'.
      this.replace(start, this.skip(start, /export(?:\s|COMMENT)*default/), `;const ${DEFAULT_EXPORT} = { default:`);
      this.text.appendRight(this.text.original[end - 1] === ';' ? end - 1 : end, '}.default;');
    }
  }

  /** Returns where the match of `pattern` at `start` ends. In the pattern, COMMENT stands for any comment. */
  private skip(start: number, pattern: RegExp): number {
    const sticky = new RegExp(pattern.source.replace('COMMENT', String.raw`//.*|/\*[^]*?\*/`), 'y');
    sticky.lastIndex = start;
    sticky.test(this.text.original);
    return sticky.lastIndex;
  }

  private request({ value: specifier }: ESTree.StringLiteral, attributes: ESTree.ImportAttribute[]): number {
    const type = attributes.find(({ key }) => nameOf(key) === 'type')?.value.value;
    return this.requests.push({ specifier, type }) - 1;
  }

  /** Keeps the line breaks, so that a tool which ignores the source map still shows the right line. */
  private replace(start: number, end: number, replacement: string): void {
    this.text.update(start, end, replacement + this.text.original.slice(start, end).replace(/[^\n]+/g, ''));
  }
}

function declaredNames(node: ESTree.Node | null): string[] {
  switch (node?.type) {
    case 'Identifier':
      return [node.name];
    case 'VariableDeclaration':
      return node.declarations.flatMap(({ id }) => declaredNames(id));
    case 'FunctionDeclaration':
    case 'ClassDeclaration':
      return declaredNames(node.id);
    case 'ObjectPattern':
      return node.properties.flatMap((each) => declaredNames(each.type === 'Property' ? each.value : each));
    case 'ArrayPattern':
      return node.elements.flatMap(declaredNames);
    case 'AssignmentPattern':
      return declaredNames(node.left);
    case 'RestElement':
      return declaredNames(node.argument);
    default:
      return [];
  }
}

/** Makes each use of an import read the exporter's namespace, which keeps the binding live. It also finds top-level await. */
function rewriteReferences(program: ESTree.Program, text: MagicString, declarations: Declarations): void {
  const callees = new Set<object>();
  /** These two hold offsets in the text. */
  const [shorthands, statements] = [new Set<number>(), new Set<number>()];
  let functionDepth = 0;
  const enter = (): void => void functionDepth++;
  const leave = (): void => void functionDepth--;
  const noteAwait = (awaits: boolean): void => {
    if (awaits && functionDepth === 0) declarations.hasTopLevelAwait = true;
  };
  const noteStatements = (body: readonly { start: number }[]): void => {
    for (const { start } of body) statements.add(start);
  };
  new (oxc().Visitor)({
    CallExpression: ({ callee }) => void callees.add(callee),
    TaggedTemplateExpression: ({ tag }) => void callees.add(tag),
    Property: ({ shorthand, start }) => void (shorthand && shorthands.add(start)),
    Program: ({ body }) => noteStatements(body),
    BlockStatement: ({ body }) => noteStatements(body),
    StaticBlock: ({ body }) => noteStatements(body),
    SwitchCase: ({ consequent }) => noteStatements(consequent),
    AwaitExpression: () => noteAwait(true),
    ForOfStatement: (node) => noteAwait(node.await),
    VariableDeclaration: ({ kind }) => noteAwait(kind === 'await using'),
    FunctionDeclaration: enter,
    FunctionExpression: enter,
    ArrowFunctionExpression: enter,
    'FunctionDeclaration:exit': leave,
    'FunctionExpression:exit': leave,
    'ArrowFunctionExpression:exit': leave,
  }).visit(program);
  if (declarations.imports.size === 0) return;

  const options = { ecmaVersion: 2026, sourceType: 'module', ignoreEval: true, fallback: 'iteration' } as const;
  const moduleScope = scopeAnalyzer().analyze(program as never, options).globalScope?.childScopes[0];
  for (const [local, { request, name }] of declarations.imports) {
    const member = name === undefined ? '' : /^[a-z_$][\w$]*$/i.test(name) ? `.${name}` : `[${JSON.stringify(name)}]`;
    const value = namespaceVariable(request) + member;
    for (const { identifier } of moduleScope?.set.get(local)?.references ?? []) {
      if (declarations.removed.has(identifier)) continue;
      const [start, end] = identifier.range as [number, number];
      if (!callees.has(identifier)) {
        text.update(start, end, shorthands.has(start) ? `${local}: ${value}` : value);
        continue;
      }
      // A call must not get the namespace as `this`, and its parenthesis must not continue the statement before it.
      const callee = `${statements.has(start) ? ';' : ''}(0, ${value})`;
      // V8 locates this call at its argument list. Replacing that too maps it to the name, where Node locates it.
      if (text.original[end] === '(') text.update(start, end + 1, `${callee}(`);
      else text.update(start, end, callee);
    }
  }
}
