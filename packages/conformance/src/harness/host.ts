// The runtime features that the checks use. Nothing is imported statically, so that the checks also load in a browser.

const DEFAULT_TIME_LIMIT = 20_000;

/** Loads a Node module. Use it only in checks that need `fd`, `file`, `unix`, `signal`, `process` or `thread`. */
export const builtin: typeof process.getBuiltinModule = (name: string) => process.getBuiltinModule(name);

/** Returns how many ms one check may take. */
export function timeLimit(): number {
  const text = globalThis.process?.env.ANYEVENT_CHECK_TIMEOUT;
  if (!text) return DEFAULT_TIME_LIMIT;
  if (/^[1-9]\d{0,8}$/.test(text)) return Number(text);
  throw new RangeError(`ANYEVENT_CHECK_TIMEOUT must be a positive whole number of milliseconds, not "${text}"`);
}

/** Blocks the thread, as slow user code does. It uses the real clock, because a virtual one would not advance. */
export function stall(ms: number): void {
  const end = performance.now() + ms;
  while (performance.now() < end);
}

/** Runs `body`, and interrupts it after `limit` ms if the runtime can interrupt running code. */
export function interruptible<T>(body: () => T, limit: number, timedOut: () => Error): T {
  if (!globalThis.process?.getBuiltinModule) return body();
  try {
    return builtin('node:vm').runInNewContext('body()', { body }, { timeout: limit, displayErrors: false });
  } catch (error) {
    throw (error as { code?: unknown } | undefined)?.code === 'ERR_SCRIPT_EXECUTION_TIMEOUT' ? timedOut() : error;
  }
}
