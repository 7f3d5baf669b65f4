import { deriveWsClient, deriveWsServer, type Hooks, type Loop } from '@anyevent/core/backend';
import { withRealTimers } from './host/builtins.js';
import { httpServerHooks } from './http/server.js';
import { tlsHooks } from './tls/session.js';
import { wsMessageHooks } from './ws/client.js';
import { wsLinkServerHooks } from './ws/server.js';

/** Returns the capabilities that depend only on node:net, and so also work on a simulated machine. */
export function protocolHooks(loop: Loop): Hooks {
  return {
    tls: withRealTimers(tlsHooks),
    'ws-server': deriveWsServer(loop, wsLinkServerHooks()),
    'ws-client': deriveWsClient(loop, withRealTimers(wsMessageHooks)),
    'ws-messages': withRealTimers(wsMessageHooks),
    'http-server': withRealTimers(httpServerHooks(loop)),
  };
}
