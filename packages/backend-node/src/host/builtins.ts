// Node's own modules, loaded at their first use: a program that only sets timers should not pay for sockets.
import type * as Net from 'node:net';
import type Streams from 'node:stream';
import { nodeTimers } from './timers.js';

let net: typeof Net | undefined;
let streams: typeof Streams | undefined;

export function nodeNet(): typeof Net {
  if (!net) loadIfFaked();
  net ??= process.getBuiltinModule('node:net');
  return net;
}

export function nodeStream(): typeof Streams {
  streams ??= process.getBuiltinModule('node:stream');
  return streams;
}

/** These modules capture the `node:timers` functions on load. Loading them under fake timers breaks them for good. */
const MODULES_CAPTURING_TIMERS = ['node:net', 'node:tls', 'node:http', 'node:child_process'];

let loaded = false;

function loadIfFaked(): void {
  if (loaded || process.versions.bun || process.versions.deno) return;
  const timers = process.getBuiltinModule('node:timers') as unknown as Record<string, unknown>;
  const fakes = Object.entries(timers).filter(
    ([name, timer]) => name in nodeTimers && timer !== Reflect.get(nodeTimers, name),
  );
  if (fakes.length === 0) return;
  Object.assign(timers, nodeTimers);
  try {
    for (const name of MODULES_CAPTURING_TIMERS) process.getBuiltinModule(name);
    loaded = true;
  } finally {
    Object.assign(timers, Object.fromEntries(fakes));
  }
}

/** Wraps hooks that load such a module lazily, so that it gets the real timers even if a test has faked them. */
export function withRealTimers<Hooks extends object>(hooks: Hooks): Hooks {
  // The wrapper copies the hook's properties, such as its list of the options that it honours.
  const guard = (hook: (...args: unknown[]) => unknown): unknown =>
    Object.assign((...args: unknown[]): unknown => {
      loadIfFaked();
      return hook.apply(hooks, args);
    }, hook);
  return Object.fromEntries(Object.entries(hooks).map(([name, hook]) => [name, guard(hook)])) as Hooks;
}
