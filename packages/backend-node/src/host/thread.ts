/**
 * Returns whether this is the main thread. Loading `node:worker_threads` takes a tenth of a process's start-up time, so
 * this tries `chdir('')` first, which fails with ENOENT only on the main thread.
 */
export function isMainThread(): boolean {
  try {
    if (!process.versions.bun && !process.versions.deno) process.chdir('');
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ENOENT') return true;
  }
  return process.getBuiltinModule('node:worker_threads').isMainThread;
}
