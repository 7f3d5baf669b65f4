// All that the checks take from the host. Nothing is imported, so that they load in a browser too.

interface Builtins {
  'node:async_hooks': typeof import('node:async_hooks');
  'node:child_process': typeof import('node:child_process');
  'node:dgram': typeof import('node:dgram');
  'node:fs': typeof import('node:fs');
  'node:module': typeof import('node:module');
  'node:os': typeof import('node:os');
  'node:path': typeof import('node:path');
  'node:url': typeof import('node:url');
  'node:vm': typeof import('node:vm');
}

const DEFAULT_TIME_LIMIT = 20_000;

/** Only for code that needs `fd`, `unix`, `signal`, `process` or `thread`, which all imply a host with Node's modules. */
export function builtin<Name extends keyof Builtins>(name: Name): Builtins[Name] {
  return process.getBuiltinModule(name) as Builtins[Name];
}

/** How long one check may take. */
export function timeLimit(): number {
  const text = globalThis.process?.env.ANYEVENT_CHECK_TIMEOUT;
  if (!text) return DEFAULT_TIME_LIMIT;
  if (/^[1-9]\d{0,8}$/.test(text)) return Number(text);
  throw new RangeError(`ANYEVENT_CHECK_TIMEOUT must be a positive whole number of milliseconds, not "${text}"`);
}

/** Holds up the thread, as slow user code does. It watches the host's clock, because a virtual one would not move. */
export function stall(ms: number): void {
  const end = performance.now() + ms;
  while (performance.now() < end);
}

/** Runs `body`, and cuts it short after `limit` ms where the host can do that to running code. */
export function interruptible<T>(body: () => T, limit: number, timedOut: () => Error): T {
  if (!globalThis.process?.getBuiltinModule) return body();
  try {
    return builtin('node:vm').runInNewContext('body()', { body }, { timeout: limit, displayErrors: false });
  } catch (error) {
    throw (error as { code?: unknown } | undefined)?.code === 'ERR_SCRIPT_EXECUTION_TIMEOUT' ? timedOut() : error;
  }
}
