import { nodeBackend } from '@anyevent/backend-node';
import { type Backend, checkOptions, defineBackend, type WsServerHooks } from '@anyevent/core/backend';
import { checkUws, loadUws, type Uws } from './library.js';
import { uwsServerHooks } from './listen.js';

/**
 * The node backend, with `wsServer` on the native sockets of uWebSockets.js. By default it loads the installed
 * 'uWebSockets.js', and throws ENOTSUP if it cannot.
 */
export function uwsBackend(options: { uws?: object | undefined } = {}): Backend {
  checkOptions('options', options, { uws: checkUws });
  const uws = (options.uws as Uws | undefined) ?? loadUws();
  const { loop, hooks } = nodeBackend();
  const wsServer = uwsServerHooks(loop, uws, hooks['ws-server'] as WsServerHooks);
  return defineBackend('uws', loop, { ...hooks, 'ws-server': wsServer });
}
