// Node calls a signal's listeners from its loop, which does not run while `recv()` blocks. So with any SIGINT listener
// Ctrl-C would do nothing. The one way in is `breakOnSigint` of node:vm, which cuts a running script short.
import { performance } from 'node:perf_hooks';
import type { Context, Script } from 'node:vm';
import { isMainThread } from 'node:worker_threads';
import { afterPoll } from '@anyevent/backend-node/internal';
import { INTERRUPTED, Sentinel } from './sentinel.js';

/** Whether Ctrl-C can reach a blocked script here. */
export const CAN_INTERRUPT = isMainThread && !process.versions.bun && !process.versions.deno;

/** A script that is back in Node's loop within this many ms pays nothing: Node calls the listeners then. */
const FREE_TIME = 10;
/** After this many waits, the script is one that wakes often, and a sentinel is worth its thread. */
const WAITS_BEFORE_SENTINEL = 16;
/** How often, in ms, a blocked script asks the sentinel. */
const ASK_INTERVAL = 25;
const SIGINT_NUMBER = 2;

/** When the script first blocked, since Node's loop last ran. */
let blockedSince: number | undefined;
let breakableWaits = 0;
let sentinel: Sentinel | undefined;
/** How many watchers of ours there are. They promise more than other listeners need, and get the sentinel at once. */
let watchers = 0;
let sandbox: { script: Script; context: Context } | undefined;

/**
 * Runs `wait`, which blocks for the given time at most and may be cut short at any point. Calls the process's SIGINT
 * listeners if that signal has come. It may return early.
 */
export function waitInterruptibly(timeout: number, wait: (timeout: number) => void): void {
  if (!CAN_INTERRUPT || process.listenerCount('SIGINT') === 0) {
    wait(timeout);
    return;
  }
  if (blockedSince === undefined) {
    blockedSince = performance.now();
    afterPoll(handBack);
  }
  const freeTime = blockedSince + FREE_TIME - performance.now();
  if (freeTime > 0 && watchers === 0) {
    wait(Math.min(timeout, freeTime));
  } else if (sentinel?.arm()) {
    wait(Math.min(timeout, ASK_INTERVAL));
    callListeners(sentinel.takeCount());
  } else {
    if (++breakableWaits === WAITS_BEFORE_SENTINEL) sentinel ??= Sentinel.start();
    if (timeout > 0 && isInterrupted(() => wait(timeout))) callListeners(1);
  }
}

/** For `signal('SIGINT')`: has the sentinel ready for the first wait. Returns the way to stop. */
export function guardWatcher(): () => void {
  watchers++;
  sentinel ??= Sentinel.start();
  sentinel?.awaitStart();
  // A script that may never block keeps the signal with Node, as handing it back has a short gap.
  if (blockedSince !== undefined) sentinel?.arm();
  return () => void watchers--;
}

/** Node's loop runs again, and has delivered any signal that it caught before the sentinel took over. */
function handBack(): void {
  blockedSince = undefined;
  sentinel?.disarm();
  callListeners(sentinel?.takeCount() ?? 0);
}

/** Costs about 0.1 ms, and misses a signal that comes between two waits. */
function isInterrupted(wait: () => void): boolean {
  const vm = process.getBuiltinModule('node:vm');
  sandbox ??= { script: new vm.Script('wait()'), context: vm.createContext() };
  try {
    sandbox.script.runInContext(Object.assign(sandbox.context, { wait }), { breakOnSigint: true });
    return false;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== INTERRUPTED) throw error;
    return true;
  }
}

function callListeners(times: number): void {
  const emitter: NodeJS.EventEmitter = process;
  for (let call = 0; call < times; call++) emitter.emit('SIGINT', 'SIGINT', SIGINT_NUMBER);
}
