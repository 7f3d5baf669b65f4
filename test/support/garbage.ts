import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';

/** How many of the WeakRefs still have their target after full collections. */
export async function survivors(references) {
  setFlagsFromString('--expose-gc');
  const collect = runInNewContext('gc');
  // A WeakRef keeps its target until the end of the job that made or read it.
  for (let round = 0; round < 3; round++) {
    await new Promise(setImmediate);
    collect();
  }
  return references.filter((reference) => reference.deref()).length;
}
