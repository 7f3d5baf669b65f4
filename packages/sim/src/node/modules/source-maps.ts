// The loader rewrites ES modules and TypeScript. This module puts the source's own lines and columns into stacks.
import { SourceMap, type SourceMapPayload } from 'node:module';

/** Returns a source map. It is called only when a stack needs that map. */
export type MapSource = () => object;

interface Script {
  /** The path or URL that a stack shows. */
  readonly name: string;
  /** One map for each rewriting, from the last to the first. */
  readonly sources: readonly MapSource[];
  /** The length of the wrapper before the first line. V8 ignores `columnOffset` for a script with a `sourceURL`. */
  readonly prefixLength: number;
  maps?: SourceMap[];
}

/** Ends the name of a rewritten script, to tell it from a copy of the same file that the test runner has loaded. */
const MARKER = /\[compiled\]\S*#(\d+):(\d+):(\d+)/g;

const scripts: Script[] = [];
const ids = new Map<string, number>();
const formatters = new WeakSet<object>();

/** Returns the `sourceURL` under which the rewritten code of `name` must be compiled. */
export function registerScript(name: string, sources: readonly MapSource[], prefixLength: number): string {
  const id = ids.get(name) ?? scripts.length;
  ids.set(name, id);
  scripts[id] = { name, sources, prefixLength };
  mapStacks();
  return `[compiled]${encodeURI(name).replaceAll("'", '%27')}#${id}`;
}

/** Wraps `Error.prepareStackTrace`, unless that is done already. A test runner may replace it at any time. */
export function mapStacks(): void {
  const previous = Error.prepareStackTrace;
  if (scripts.length === 0 || (previous && formatters.has(previous))) return;
  Error.prepareStackTrace = (error, frames) => {
    const stack: unknown = previous ? previous(error, frames) : [error, ...frames].join('\n    at ');
    return typeof stack === 'string' ? stack.replace(MARKER, originalPosition) : stack;
  };
  formatters.add(Error.prepareStackTrace);
}

function originalPosition(text: string, id: string, line: string, column: string): string {
  const script = scripts[Number(id)];
  if (!script) return text;
  script.maps ??= script.sources.map((source) => new SourceMap(source() as SourceMapPayload));
  let position: [line: number, column: number] = [Number(line) - 1, Number(column) - 1];
  if (position[0] === 0) position[1] = Math.max(position[1] - script.prefixLength, 0);
  for (const map of script.maps) {
    const entry = map.findEntry(...position);
    if ('originalLine' in entry) position = [entry.originalLine, entry.originalColumn];
  }
  return `${script.name}:${position[0] + 1}:${position[1] + 1}`;
}
