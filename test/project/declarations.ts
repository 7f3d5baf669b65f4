// Reads the .d.ts files that tsc writes. TypeScript 7 has no API for that, but its output is regular: a statement
// starts in the first column, and all of it that follows is indented, or closes a bracket.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { packages } from '../support/packages.js';

const STATEMENT = /^(\/\*\*(?:(?!\*\/)[\s\S])*\*\/\n)?(\w.*\n(?:[\s\])}>].*\n)*)/gm;
const LIST = /^(import|export) (?:type )?\{(.*)\}(?: from ['"](.*)['"])?;/;
const DECLARATION = /^(export )?(?:declare )?(?:abstract )?(?:function|class|interface|type|const|let|enum) (\w+)/;

/** A declaration without what a consumer cannot depend on. */
const essence = (text) =>
  text
    .replace(/^ *\/\*\*[\s\S]*?\*\/\n/gm, '')
    .replace(/\/\*\*.*?\*\/ /g, '')
    .replace(/^ +(#private|private (?!constructor)).*\n/gm, '')
    .replace(/^(export )?(declare )?/, '');

const modules = new Map();

/** `scope` maps each name in the file to its declaration, or to where it comes from; `exported` likewise. */
function readModule(file) {
  if (modules.has(file)) return modules.get(file);
  const module = { scope: new Map(), exported: new Map() };
  modules.set(file, module);
  for (const [, comment, text] of readFileSync(file, 'utf8').matchAll(STATEMENT)) {
    const [, direction, list, from] = LIST.exec(text) ?? [];
    const [, exported, name] = DECLARATION.exec(text) ?? [];
    if (direction) {
      for (const [, original, alias = original] of list.matchAll(/(?:type )?(\w+)(?: as (\w+))?/g)) {
        module[direction === 'import' ? 'scope' : 'exported'].set(alias, { file, from, original });
      }
    } else if (name) {
      // Overloads, and a class with an interface of its name, are one declaration.
      const declaration = module.scope.get(name) ?? { file, name, text: '', documented: false };
      declaration.text += essence(text);
      declaration.documented ||= comment !== undefined;
      module.scope.set(name, declaration);
      if (exported) module.exported.set(name, declaration);
    } else if (!/^import ['"]/.test(text)) {
      throw new Error(`${file} holds a kind of statement that is not understood: ${text}`);
    }
  }
  return module;
}

/** The pure backend re-exports these entry points, so their declarations are part of its surface too. */
const ALIASED = packages.find(({ short }) => short === 'sim').entries;

/** Follows imports to a declaration. One from any other package is only named. */
function follow(item) {
  if (!item?.original) return item;
  const { file, from, original } = item;
  if (from === undefined) return follow(readModule(file).scope.get(original));
  const aliased = ALIASED.find(({ specifier }) => specifier === from);
  if (aliased) return follow(readModule(aliased.types).exported.get(original));
  if (!from.startsWith('.')) return { foreign: true, documented: true, text: `${original} from '${from}'\n` };
  return follow(readModule(join(file, '..', from.replace(/\.js$/, '.d.ts'))).exported.get(original));
}

/** The declarations that `file` exports, as `[name, declaration]` in the order of their names. */
export function exportsOf(file) {
  const { exported } = readModule(file);
  return [...exported.keys()].sort().map((name) => {
    const declaration = follow(exported.get(name));
    if (!declaration) throw new Error(`${file} exports ${name}, which has no declaration: is it marked internal?`);
    return [name, declaration];
  });
}

/** The package's other declarations that `declarations` lead to. A consumer cannot name them, yet depends on them. */
export function reachedFrom(declarations) {
  const reached = new Set(declarations);
  for (const { file, text, foreign } of reached) {
    if (foreign) continue;
    for (const [, from, original] of text.matchAll(/import\(['"](.*?)['"]\)\.(\w+)/g)) {
      reached.add(follow({ file, from, original }));
    }
    for (const [word] of text.matchAll(/\b[A-Z]\w*|(?<=typeof )\w+/g)) {
      const declaration = follow(readModule(file).scope.get(word));
      if (declaration) reached.add(declaration);
    }
  }
  return [...reached].filter((declaration) => !declaration.foreign && !declarations.includes(declaration));
}
