// Describes what a pending Future is waiting for.
import { promised } from './promised.js';
import { type Pending, sourceOf } from './source.js';

const MAX_NAMED = 3;
const MAX_LISTED = 20;
/** Many timeouts can expire over one large tree of work, so each looks at only a part of it. */
const MAX_VISITED = 100;

function partsOf(future: Pending): Pending[] {
  return [...(sourceOf(future)?.parts?.() ?? [])];
}

/** Every pending Future at or below `root`, each after its parts. */
function below(root: Pending): Pending[] {
  const found: Pending[] = [];
  const seen = new Set([root]);
  const path = [{ future: root, rest: partsOf(root).values() }];
  for (let level = path.at(-1); level; level = path.at(-1)) {
    const { done, value: part } = level.rest.next();
    if (done) {
      found.push(level.future);
      path.pop();
    } else if (!part.ready && !seen.has(part)) {
      seen.add(part);
      path.push({ future: part, rest: partsOf(part).values() });
    }
  }
  return found;
}

/** Whether `root` cannot become ready without a promise job. */
export function waitsForPromise(root: Pending): boolean {
  if (!promised.futures.has(root)) return false;
  const stuck = new Set<Pending>();
  for (const future of below(root)) {
    const source = sourceOf(future);
    const has = (part: Pending): boolean => stuck.has(part);
    if (source?.isPromise || partsOf(future)[source?.needsOnlyOne ? 'every' : 'some'](has)) stuck.add(future);
  }
  return stuck.has(root);
}

function nameOf(future: Pending): string {
  return sourceOf(future)?.describeWork?.() ?? 'a condvar';
}

/** Names the innermost operations that `root` waits for, as in 'a timer of 5 ms and a condvar'. */
export function describeWait(root: Pending): string {
  const names: string[] = [];
  let visited = 0;
  const visit = (future: Pending): void => {
    const before = names.length;
    const source = sourceOf(future);
    for (const part of source?.hidesParts ? [] : (source?.parts?.() ?? [])) {
      if (names.length > MAX_NAMED || ++visited > MAX_VISITED) break;
      if (!part.ready) visit(part);
    }
    if (names.length === before) names.push(nameOf(future));
  };
  visit(root);
  return (names.length > MAX_NAMED ? [...names.slice(0, MAX_NAMED), 'more'] : names).join(' and ');
}

/** A line for each coroutine among `futures`, which says where it waits and for what. */
export function listCoroutines(futures: readonly Pending[]): string[] {
  const coroutines = futures.filter((future) => sourceOf(future)?.locate);
  const lines = coroutines.slice(0, MAX_LISTED).map((future) => {
    const [part] = partsOf(future);
    return `${future.source?.locate?.()} waits for ${part ? nameOf(part) : 'its turn'}`;
  });
  if (coroutines.length > MAX_LISTED) lines.push(`and ${coroutines.length - MAX_LISTED} more coroutines`);
  return lines;
}

/** Lists the coroutines that `root` waits for, innermost first. */
export function coroutinesBelow(root: Pending): string[] {
  return listCoroutines(below(root));
}
