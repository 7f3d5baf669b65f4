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

/** The `sourceURL` of a rewritten script, which tells it from a copy of the same file that the test runner has loaded. */
const SOURCE_URL = /^\[compiled\].*#(\d+)$/;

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
    const mapped = frames.map(mapFrame);
    return previous ? previous(error, mapped) : [error, ...mapped].join('\n    at ');
  };
  formatters.add(Error.prepareStackTrace);
}

function mapFrame(frame: NodeJS.CallSite): NodeJS.CallSite {
  const sourceUrl = frame.getScriptNameOrSourceURL() ?? '';
  const script = scripts[Number(SOURCE_URL.exec(sourceUrl)?.[1])];
  if (!script) return frame;
  const [line, column] = originalPosition(script, frame.getLineNumber() ?? 1, frame.getColumnNumber() ?? 1);
  const generated = `${sourceUrl}:${frame.getLineNumber()}:${frame.getColumnNumber()}`;
  const overrides = {
    getScriptNameOrSourceURL: () => script.name,
    getLineNumber: () => line,
    getColumnNumber: () => column,
    toString: () => String(frame).replace(generated, () => `${script.name}:${line}:${column}`),
  };
  return new Proxy(frame, {
    get: (_, key) =>
      Object.hasOwn(overrides, key) ? Reflect.get(overrides, key) : Reflect.get(frame, key)?.bind(frame),
  });
}

/** Lines and columns count from 1 here, and from 0 in a source map. */
function originalPosition(script: Script, line: number, column: number): [line: number, column: number] {
  script.maps ??= script.sources.map((source) => new SourceMap(source() as SourceMapPayload));
  let position: [number, number] = [line - 1, Math.max(column - 1 - (line === 1 ? script.prefixLength : 0), 0)];
  for (const map of script.maps) {
    const entry = map.findEntry(...position);
    if ('originalLine' in entry) position = [entry.originalLine, entry.originalColumn];
  }
  return [position[0] + 1, position[1] + 1];
}
