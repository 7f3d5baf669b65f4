import type * as UWebSockets from 'uWebSockets.js';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { AnyEventError } from '@anyevent/core/backend';

export type Uws = typeof UWebSockets;

const NAME = 'uWebSockets.js';
/** 20.66 is the last release with a build for Node 20. */
const TAG = process.versions.node.startsWith('20.') ? 'v20.66.0' : 'v20.72.0';
const INSTALL = `npm install uNetworking/${NAME}#${TAG}`;

/** Loads the installed uWebSockets.js. Throws ENOTSUP, with the command that installs it. */
export function loadUws(): Uws {
  const origins = [import.meta.url, join(process.cwd(), 'index.js')];
  // Under pnpm it may resolve only from the application's folder, and a CommonJS bundle has no import.meta.url.
  const origin = origins.find(canResolveFrom);
  if (!origin) throw unavailable('is not installed', undefined);
  try {
    return withLongHeads(() => createRequire(origin)(NAME));
  } catch (cause) {
    throw unavailable(`did not load (${String(cause).replace(/\s+/g, ' ')})`, cause);
  }
}

/** Throws a TypeError unless `value` is the module, or its ES module namespace. */
export function checkUws(name: string, value: unknown): void {
  const { App, us_listen_socket_close: close } = (value ?? {}) as Partial<Uws>;
  if (typeof App === 'function' && typeof close === 'function') return;
  throw new TypeError(`${name} must be the ${NAME} module (${INSTALL})`);
}

/**
 * uWS reads its limit for a request's head, 4 KiB by default, from the environment as it loads. A user's value stays. Ours is
 * above core's limit, so that core answers 431 where some releases of uWS would answer 400.
 */
function withLongHeads(load: () => Uws): Uws {
  if (process.env.UWS_HTTP_MAX_HEADERS_SIZE !== undefined) return load();
  process.env.UWS_HTTP_MAX_HEADERS_SIZE = String(32 * 1024);
  try {
    return load();
  } finally {
    delete process.env.UWS_HTTP_MAX_HEADERS_SIZE;
  }
}

function canResolveFrom(origin: string): boolean {
  try {
    createRequire(origin).resolve(NAME);
    return true;
  } catch {
    return false;
  }
}

function unavailable(problem: string, cause: unknown): AnyEventError {
  const advice = `Run \`${INSTALL}\`, with another tag if your Node or C library needs one, or use @anyevent/backend-node`;
  return new AnyEventError('ENOTSUP', `the uws backend needs ${NAME}, which ${problem}. ${advice}`, { cause });
}
