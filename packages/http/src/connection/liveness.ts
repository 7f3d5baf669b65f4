import { condvar, currentBackend, type Handle, race, sleep, type Wait } from '@anyevent/core';
import type { Stream } from '@anyevent/core/backend';
import { isSimulated } from '../simulation.js';

/**
 * Node can run two turns before it next polls its sockets, so the third is the first that is sure to have the news.
 * TLS takes one more to pass a close_notify on.
 */
const TURNS = 4;

/** Whether a connection can take a request. Bytes that no request asked for must never pass for a response. */
export function isClean(handle: Handle): boolean {
  return !handle.destroyed && handle.readBuffer.length === 0 && !handle.readBuffer.ended && handle.writeBuffered === 0;
}

/**
 * Lets the host poll its sockets, and tells whether the server has left the connection alone. The server's close goes
 * unseen for as long as the loop stands still: during synchronous work, or between the calls of a blocking script.
 */
export function* isStillOpen(handle: Handle): Generator<Wait, boolean, unknown> {
  // A Handle with no consumer would not read.
  handle.onRead = () => {};
  // A simulated socket needs no polling: what has arrived is in it already.
  for (let turns = isSimulated() ? 0 : TURNS; turns > 0 && isQuiet(handle); turns--) yield* sleep(0);
  if (isQuiet(handle) && currentBackend().capabilities.has('blocking')) yield* threadHasPolled(handle);
  handle.onRead = undefined;
  return isQuiet(handle);
}

/**
 * A loop that can block has its sockets in another thread, which may be behind. A Handle's timeout expires only once
 * that has polled too, so the shortest possible one is a way to wait for it.
 */
function* threadHasPolled(handle: Handle): Generator<Wait, void, unknown> {
  const polled = condvar();
  handle.onRead = () => polled.send();
  handle.onTimeout = () => polled.send();
  handle.timeout = Number.MIN_VALUE;
  yield* race([polled, handle.closed]);
  handle.timeout = 0;
  handle.onTimeout = undefined;
}

/** Timers run before streams are read, so after a `sleep` this also sees TLS records that are yet to be decrypted. */
function isQuiet(handle: Handle): boolean {
  return isClean(handle) && !(handle.stream as Stream | undefined)?.isReady('r');
}
