import { type Backend, defineBackend, Loop } from '@anyevent/core/backend';
import { NodeDriver } from './driver.js';
import { tlsHooks } from './tls/session.js';

/** A backend on Node's own event loop. It also serves Bun and Deno. */
export function nodeBackend(): Backend {
  return defineBackend('node', new Loop(new NodeDriver()), { tls: tlsHooks });
}
