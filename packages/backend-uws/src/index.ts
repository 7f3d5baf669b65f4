/**
 * The backend that serves HTTP and WebSockets with uWebSockets.js, and uses the node backend for everything else.
 * @module
 */

import { nodeBackend } from '@anyevent/backend-node';
import {
  type Backend,
  checkOptions,
  defineBackend,
  deriveWsServer,
  type HttpServerHooks,
} from '@anyevent/core/backend';
import { httpServerHooks } from './http/hooks.js';
import { checkUws, loadUws, type Uws } from './library.js';
import { uwsLinkServerHooks } from './ws/hooks.js';

/**
 * The node backend, with `httpServer` and `wsServer` on the native sockets of uWebSockets.js. By default it loads the installed
 * 'uWebSockets.js', and throws ENOTSUP if it cannot.
 */
export function uwsBackend(
  options: {
    /** The uWebSockets.js module to use, in place of the installed one. */
    uws?: object | undefined;
  } = {},
): Backend {
  checkOptions('options', options, { uws: checkUws });
  const uws = (options.uws as Uws | undefined) ?? loadUws();
  const { loop, hooks } = nodeBackend();
  return defineBackend('uws', loop, {
    ...hooks,
    'http-server': httpServerHooks(loop, uws, hooks['http-server'] as HttpServerHooks),
    'ws-server': deriveWsServer(loop, uwsLinkServerHooks(uws)),
  });
}
