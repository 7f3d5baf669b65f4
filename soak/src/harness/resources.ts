import assert from 'node:assert/strict';
import { once } from 'node:events';
import { readdirSync } from 'node:fs';
import { Session } from 'node:inspector/promises';
import { activeWatchers, now, sleep } from '@anyevent/core';
import { mebibytes, report } from './report.js';

export interface Resources {
  descriptors: number;
  watchers: number;
  /** Live JavaScript objects of every thread, and the main thread's buffers. */
  heap: number;
}

/** Returns the CPU time of all threads, in milliseconds. */
export function cpuTime(): number {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1000;
}

export function collectGarbage(): void {
  assert(globalThis.gc, 'run Node with --expose-gc');
  globalThis.gc();
}

/** Polls until `condition` holds or `ms` have passed. */
export async function waitFor(condition: () => boolean, ms: number): Promise<void> {
  for (const end = now() + ms; !condition() && now() < end; ) await sleep(20);
}

/** The pure backend's relay has a heap of its own, which only the inspector can collect and measure. */
async function workerHeaps(): Promise<number> {
  const session = new Session();
  const workers: string[] = [];
  session.connect();
  session.on('NodeWorker.attachedToWorker', ({ params }) => workers.push(params.sessionId));
  const ask = async (sessionId: string, method: string): Promise<{ usedSize: number }> => {
    // Listen first: an answer interrupts any running code, and `events.on` loses one that lands inside its `next()`.
    const answer = once(session, 'NodeWorker.receivedMessageFromWorker');
    await session.post('NodeWorker.sendMessageToWorker', { sessionId, message: JSON.stringify({ id: 1, method }) });
    return JSON.parse((await answer)[0].params.message).result;
  };
  // Waiting for the inspector does not keep the process alive.
  const keepAliveTimer = setInterval(() => {}, 1000);
  await session.post('NodeWorker.enable', { waitForDebuggerOnStart: false });
  let total = 0;
  for (const worker of workers) {
    await ask(worker, 'HeapProfiler.collectGarbage');
    total += (await ask(worker, 'Runtime.getHeapUsage')).usedSize;
  }
  clearInterval(keepAliveTimer);
  session.disconnect();
  return total;
}

export function countOpen(): Omit<Resources, 'heap'> {
  return { descriptors: readdirSync('/dev/fd').length, watchers: activeWatchers().length };
}

/** Measures resource use, after giving closing connections a moment to finish. */
export async function measureResources(): Promise<Resources> {
  await sleep(500);
  const workers = await workerHeaps();
  // Buffers are freed after the collection that finds them.
  for (let pass = 0; pass < 3; pass++) await sleep(20).then(collectGarbage);
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  return { ...countOpen(), heap: heapUsed + arrayBuffers + workers };
}

/** Fails unless descriptors and watchers come back to where they were, and the heap to within `slack` bytes. */
export async function expectReturnTo(before: Resources, slack: number): Promise<void> {
  await waitFor(() => countOpen().descriptors <= before.descriptors && countOpen().watchers <= before.watchers, 10_000);
  const after = await measureResources();
  report('descriptors', `${before.descriptors} before, ${after.descriptors} after`);
  report('watchers', `${before.watchers} before, ${after.watchers} after`);
  report('heap', `${mebibytes(before.heap)} before, grew by ${mebibytes(after.heap - before.heap)}`);
  assert.equal(after.descriptors, before.descriptors, 'descriptors leaked');
  assert.equal(after.watchers, before.watchers, `watchers leaked: ${JSON.stringify(activeWatchers().slice(0, 5))}`);
  assert(after.heap - before.heap <= slack, `the heap grew by more than ${mebibytes(slack)}`);
}
