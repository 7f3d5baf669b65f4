// Node calls a signal's listeners from its loop, which does not run while `recv()` blocks. So with any SIGINT listener,
// Ctrl-C would do nothing. The only way to catch it is `breakOnSigint` of node:vm, which interrupts a running script.
import { performance } from 'node:perf_hooks';
import type { Context, Script } from 'node:vm';
import { isMainThread } from 'node:worker_threads';
import { afterPoll } from '@anyevent/backend-node/internal';
import { INTERRUPTED, SigintThread } from './sigint-thread.js';

/** Whether Ctrl-C can reach a blocked script here. */
export const CAN_INTERRUPT = isMainThread && !process.versions.bun && !process.versions.deno;

/** A script that returns to Node's loop within this many ms needs no special handling: Node calls the listeners. */
const GRACE_PERIOD = 10;
/** After this many waits, the script evidently wakes often, so a SigintThread is worth its cost. */
const WAITS_BEFORE_THREAD = 16;
/** How often, in ms, a blocked script polls the SigintThread. */
const POLL_INTERVAL = 25;
const SIGINT_NUMBER = 2;

/** When the script first blocked, since Node's loop last ran. */
let blockedSince: number | undefined;
let breakableWaits = 0;
let sigintThread: SigintThread | undefined;
/** The number of our SIGINT watchers. They guarantee more than other listeners, so they start the thread at once. */
let watchers = 0;
let sandbox: { script: Script; context: Context } | undefined;

/**
 * Runs `wait`, which blocks for at most the given time and may be interrupted at any point. Calls the process's SIGINT
 * listeners if that signal has arrived. This function may return early.
 */
export function waitInterruptibly(timeout: number, wait: (timeout: number) => void): void {
  if (!CAN_INTERRUPT || process.listenerCount('SIGINT') === 0) {
    wait(timeout);
    return;
  }
  if (blockedSince === undefined) {
    blockedSince = performance.now();
    afterPoll(returnSignalToNode);
  }
  const graceLeft = blockedSince + GRACE_PERIOD - performance.now();
  if (graceLeft > 0 && watchers === 0) {
    wait(Math.min(timeout, graceLeft));
  } else if (sigintThread?.arm()) {
    wait(Math.min(timeout, POLL_INTERVAL));
    callListeners(sigintThread.takeCount());
  } else {
    if (++breakableWaits === WAITS_BEFORE_THREAD) sigintThread ??= SigintThread.start();
    if (timeout > 0 && isInterrupted(() => wait(timeout))) callListeners(1);
  }
}

/** Starts the SigintThread for `signal('SIGINT')`, before the first wait. Returns the function that undoes this. */
export function addSigintWatcher(): () => void {
  watchers++;
  sigintThread ??= SigintThread.start();
  sigintThread?.awaitStart();
  // A script that may never block leaves the signal with Node, because returning it to Node has a short gap.
  if (blockedSince !== undefined) sigintThread?.arm();
  return () => void watchers--;
}

/** Runs once Node's loop is back and has delivered any signal that it caught before the SigintThread took over. */
function returnSignalToNode(): void {
  blockedSince = undefined;
  sigintThread?.disarm();
  callListeners(sigintThread?.takeCount() ?? 0);
}

/** Returns whether SIGINT interrupted `wait`. This costs about 0.1 ms, and misses a signal between two waits. */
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
