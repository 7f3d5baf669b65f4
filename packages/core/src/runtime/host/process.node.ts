import { setMaxListeners } from 'node:events';

export function environment(name: string): string | undefined {
  try {
    return process.env[name];
  } catch {
    return undefined; // Deno, run without --allow-env
  }
}

export function atExit(action: () => void): void {
  process.once('exit', action);
}

/** Like `atExit`, but the action runs before the listeners that exist already, such as those of a backend. */
export function firstAtExit(action: () => void): void {
  process.prependOnceListener('exit', action);
}

export function isClusterWorker(): boolean {
  return (process.getBuiltinModule('node:cluster') as unknown as { isWorker: boolean }).isWorker;
}

export function createAbortController(): AbortController {
  const controller = new AbortController();
  try {
    // Node 20 warns of a leak at the eleventh listener. Its `getMaxListeners` throws for 0, hence Infinity.
    setMaxListeners(Infinity, controller.signal);
  } catch {
    // A test environment such as jsdom has an AbortController of its own, which never warns.
  }
  return controller;
}
