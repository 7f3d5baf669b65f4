import { type Backend, defineBackend, Loop } from '@anyevent/core/backend';
import { connectOutside } from '#outside';
import { blockingHooks } from './scheduler/blocking.js';
import { HostDriver } from './scheduler/host-driver.js';

/** A backend with its own loop in plain JavaScript. It runs in a browser, and elsewhere `recv()` can block on it. */
export function pureBackend(): Backend {
  const loop = new Loop(new HostDriver());
  const outside = connectOutside(loop);
  return defineBackend('pure', loop, { ...outside.hooks, blocking: blockingHooks(loop, outside) });
}
