// Questions about what a pending Future is waiting for.
import { shared } from '../base/shared.js';
import { type Pending, sourceOf } from './source.js';

const MAX_NAMED = 3;
const MAX_LISTED = 20;

/** How many Futures wait for a promise. As a rule none does, and a blocking `recv()` then has nothing to look for. */
export const promised = shared('promised', () => ({ count: 0 }));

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

/** Whether it cannot become ready without a promise job. */
export function waitsForPromise(root: Pending): boolean {
  if (promised.count === 0) return false;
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

/** The operations at the bottom of it: 'a timer of 5 ms and a condvar'. */
export function describeWait(root: Pending): string {
  const leaves = below(root).filter((future) => partsOf(future).every((part) => part.ready));
  const names = leaves.slice(0, MAX_NAMED).map(nameOf);
  return [...names, ...(leaves.length > MAX_NAMED ? [`${leaves.length - MAX_NAMED} more`] : [])].join(' and ');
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

/** The same for those that `root` waits for, innermost first. */
export function coroutinesBelow(root: Pending): string[] {
  return listCoroutines(below(root));
}
