/**
 * The backend whose loop is plain JavaScript, for blocking scripts and for browsers.
 * @module
 */

import { type Backend, defineBackend, Loop } from '@anyevent/core/backend';
import { createDriver, createPlatform } from '#platform';
import { blockingHooks } from './scheduler/blocking.js';

/** Creates a backend whose loop is plain JavaScript. It runs in browsers, and elsewhere `recv()` can block on it. */
export function pureBackend(): Backend {
  const loop = new Loop(createDriver());
  const platform = createPlatform(loop);
  return defineBackend('pure', loop, { ...platform.hooks, blocking: blockingHooks(loop, platform) });
}
