/**
 * The backend whose loop is plain JavaScript, for blocking scripts and for browsers.
 * @module
 */

import { type Backend, defineBackend } from '@anyevent/core/backend';
import { createPlatform } from '#platform';
import { blockingHooks } from './scheduler/blocking.js';

/** Creates a backend whose loop is plain JavaScript. It runs in browsers, and elsewhere `recv()` can block on it. */
export function pureBackend(): Backend {
  const platform = createPlatform();
  return defineBackend('pure', platform.loop, { ...platform.hooks, blocking: blockingHooks(platform) });
}
