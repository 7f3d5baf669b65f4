import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { scratchFolder } from './program.js';

/** The path of a new module, for the length of the current test. */
export function moduleOf(source, name = 'work.mjs') {
  const path = join(scratchFolder(), name);
  writeFileSync(path, source);
  return path;
}
