import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { root, start } from './program.js';

/** Writes `sources` (by file name) into `folder`, compiles them strictly, and returns the compiler's complaints. */
export async function typeErrors(folder, sources, options, compilerHome = root) {
  for (const [name, source] of Object.entries(sources)) writeFileSync(join(folder, name), source);
  const compilerOptions = { strict: true, noEmit: true, target: 'es2023', module: 'nodenext', ...options };
  writeFileSync(join(folder, 'tsconfig.json'), JSON.stringify({ compilerOptions, files: Object.keys(sources) }));
  const tsc = join(compilerHome, 'node_modules/typescript/bin/tsc');
  const { code, stdout, stderr } = await start(process.execPath, [tsc, '--pretty', 'false'], { cwd: folder }).done;
  return code === 0 ? [] : (stdout + stderr).trim().split(/\n(?! )/);
}
