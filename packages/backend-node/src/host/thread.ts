/**
 * `node:worker_threads` knows, but brings all of Node's streams with it: a tenth of a process's start. Only the main
 * thread may change folder, so only there does a folder with no name fail for not existing.
 */
export function isMainThread(): boolean {
  try {
    if (!process.versions.bun && !process.versions.deno) process.chdir('');
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ENOENT') return true;
  }
  return process.getBuiltinModule('node:worker_threads').isMainThread;
}
