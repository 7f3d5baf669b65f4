import { type Backend, defineBackend, Loop } from '@anyevent/core/backend';
import { connectOutside, createDriver } from '#outside';
import { blockingHooks } from './scheduler/blocking.js';

/** A backend with its own loop in plain JavaScript. It runs in a browser, and elsewhere `recv()` can block on it. */
export function pureBackend(): Backend {
  const loop = new Loop(createDriver());
  const outside = connectOutside(loop);
  return defineBackend('pure', loop, { ...outside.hooks, blocking: blockingHooks(loop, outside) });
}
