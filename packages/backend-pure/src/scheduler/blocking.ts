import { AnyEventError, type BlockingHooks, type Loop } from '@anyevent/core/backend';
import type { Platform } from './platform.js';

/** The most watchers that a deadlock error lists. */
const MAX_LISTED = 10;

let neverNotified: Int32Array | undefined;

/** Blocks this thread for `timeout` ms. */
export function sleepSync(timeout: number): void {
  neverNotified ??= new Int32Array(new SharedArrayBuffer(4));
  Atomics.wait(neverNotified, 0, 0, timeout);
}

/** Returns the `blocking` capability, or undefined if this thread may not block, as in a browser page. */
export function blockingHooks(platform: Platform): BlockingHooks | undefined {
  try {
    sleepSync(0);
  } catch {
    return undefined;
  }
  return { runUntil: (done) => runUntil(platform, done) };
}

function runUntil(platform: Platform, done: () => boolean): void {
  const { loop } = platform;
  while (!done()) {
    if (platform.needsHostLoop) throw cannotBlock(platform.needsHostLoop);
    if (loop.stuck) throw deadlock(loop);
    platform.poll(Math.max(0, loop.nextDeadline - loop.driver.now()));
    loop.turn();
  }
}

function cannotBlock(source: string): AnyEventError {
  return new AnyEventError(
    'ENOTSUP',
    `recv() cannot block while ${source} is active, because its events do not reach a blocked thread: use await`,
  );
}

function deadlock(loop: Loop): AnyEventError {
  const watchers = loop.list();
  const lines = watchers
    .slice(0, MAX_LISTED)
    .map(({ kind, description, stack }) => `\n  ${kind}: ${description}${stack ? `\n${stack}` : ''}`);
  if (watchers.length > MAX_LISTED) lines.push(`\n  and ${watchers.length - MAX_LISTED} more`);
  return new AnyEventError(
    'EDEADLK',
    "recv() would block for ever: no finite timer and no outside source is left, and promises and the host's timers " +
      `cannot run meanwhile. ${lines.length > 0 ? `Still waiting:${lines.join('')}` : 'No watcher is active.'}`,
  );
}
