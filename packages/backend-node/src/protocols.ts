import type { Hooks, Loop } from '@anyevent/core/backend';
import { withRealTimers } from './host/builtins.js';
import { httpServerHooks } from './http/server.js';
import { tlsHooks } from './tls/session.js';
import { wsClientHooks, wsMessageHooks } from './ws/client.js';
import { wsServerHooks } from './ws/server.js';

/** Returns the capabilities that depend only on node:net, and so also work on a simulated machine. */
export function protocolHooks(loop: Loop): Hooks {
  return {
    tls: withRealTimers(tlsHooks),
    'ws-server': withRealTimers(wsServerHooks(loop)),
    'ws-client': withRealTimers(wsClientHooks(loop)),
    'ws-messages': withRealTimers(wsMessageHooks()),
    'http-server': withRealTimers(httpServerHooks(loop)),
  };
}
