import type { Hooks, Loop } from '@anyevent/core/backend';
import { loadingSafely } from './host/builtins.js';
import { httpServerHooks } from './http/server.js';
import { tlsHooks } from './tls/session.js';
import { wsClientHooks, wsMessageHooks } from './ws/client.js';
import { wsServerHooks } from './ws/server.js';

/** The capabilities that need nothing of the system but node:net, and so work on a simulated machine too. */
export function protocolHooks(loop: Loop): Hooks {
  return {
    tls: loadingSafely(tlsHooks),
    'ws-server': loadingSafely(wsServerHooks(loop)),
    'ws-client': loadingSafely(wsClientHooks(loop)),
    'ws-messages': loadingSafely(wsMessageHooks()),
    'http-server': loadingSafely(httpServerHooks(loop)),
  };
}
