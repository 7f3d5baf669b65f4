import { AnyEventError, type BlockingHooks, type Loop } from '@anyevent/core/backend';
import type { Outside } from './outside.js';

/** How many watchers the report of a deadlock names. */
const MAX_LISTED = 10;

let silentCell: Int32Array | undefined;

/** Blocks this thread for `timeout` ms. */
export function pause(timeout: number): void {
  silentCell ??= new Int32Array(new SharedArrayBuffer(4));
  Atomics.wait(silentCell, 0, 0, timeout);
}

/** The `blocking` capability, unless this thread may not block: a page's never may. */
export function blockingHooks(loop: Loop, outside: Outside): BlockingHooks | undefined {
  try {
    pause(0);
  } catch {
    return undefined;
  }
  return { runUntil: (done) => runUntil(loop, outside, done) };
}

function runUntil(loop: Loop, outside: Outside, done: () => boolean): void {
  while (!done()) {
    if (outside.needsHost) throw cannotBlock(outside.needsHost);
    if (loop.stuck) throw deadlock(loop);
    outside.poll(Math.max(0, loop.nextDeadline - loop.driver.now()));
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
