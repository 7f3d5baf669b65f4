// Node runs ticks and promise jobs after each callback from C++, unless JavaScript is further down the stack. The
// simulator enters C++ from JavaScript, so it has to run them itself. One read can make many callbacks, and node:http
// and node:http2 rely on the ticks between them.
import { AsyncResource, createHook, executionAsyncResource } from 'node:async_hooks';
import { outside } from './node-process.js';
import { onResource } from './patch.js';
import { runTaskQueues } from './private-api.js';

/** The types of resource whose callbacks are all followed by the task queues. The HTTP parser's are not. */
const TYPES = ['TLSWRAP', 'HTTP2SESSION', 'HTTP2PING', 'HTTP2SETTINGS', 'WRITEWRAP', 'SHUTDOWNWRAP', 'HTTP2STREAM'];

const resources = new WeakSet<object>();
/** A task that has no async context of its own must not inherit that of the callback before it. */
const emptyContext = new AsyncResource('AnyEvent');
/** This is the method from before it is patched, because the queues also hold tasks of code outside the simulation. */
const runInEmptyContext = emptyContext.runInAsyncScope.bind(emptyContext);
/** How many callbacks are on the stack above `callAsEventLoop`. It is undefined outside that call. */
let depth: number | undefined;

/** Calls into C++ as libuv does, so that ticks and promise jobs run after each callback that results. */
export function callAsEventLoop(call: () => void): void {
  const outer = depth;
  depth = outer ?? 0;
  try {
    call();
  } finally {
    depth = outer;
  }
}

/** Runs ticks and promise jobs if the callback that is about to return came directly from `callAsEventLoop`. */
export function finishCallback(): void {
  if (depth === 1) runInEmptyContext(runTaskQueues);
}

export function simulateTaskQueues(): void {
  for (const type of TYPES) onResource(type, (_proc, resource: object) => resources.add(resource));
  // An exception that left `runTaskQueues` would corrupt Node's stack of async contexts, which ends the process.
  onResource('TickObject', (proc, tick: { callback: (...args: unknown[]) => void }) => {
    const { callback } = tick;
    tick.callback = (...args) => (depth === undefined ? callback(...args) : proc.guard(() => callback(...args)));
  });
  const hook = createHook({
    before(): void {
      if (depth !== undefined) depth++;
    },
    after(): void {
      if (depth === undefined) return;
      if (depth === 1 && resources.has(executionAsyncResource())) finishCallback();
      depth--;
    },
    ...{ trackPromises: false },
  });
  outside(() => hook.enable());
}
