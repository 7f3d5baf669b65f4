// Definitions that the server of the `serving` scenario and its clients share.
import { makeFrame } from './frames.js';
import { KiB } from './report.js';

/** The size limit of a request's body, and of a message. */
export const MAX_SIZE = 512 * KiB;

/** A feed is this many frames of this size, which is more than the kernel holds for a client that has stalled. */
export const FEED = { frames: 128, size: 64 * KiB };

/** Builds a frame without its length prefix, for use where HTTP or WebSocket does the framing. */
export function makeBody(serial: number, size: number): Buffer {
  return makeFrame(serial, size).subarray(4);
}
