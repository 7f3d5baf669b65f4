import type { HttpRequest, HttpResponse, TemplatedApp, us_socket_context_t } from 'uWebSockets.js';
import type { Loop, WsServerHooks } from '@anyevent/core/backend';
import type { Uws } from '../library.js';
import { listen } from '../listen/reloading-listener.js';
import type { Host } from '../listen/server.js';
import type { PeerAddress } from '../peer-address.js';
import { behavior, openSocket } from './socket.js';
import { answer, refuse } from './upgrade.js';
import { MAX_UNREAD, UwsStream } from './uws-stream.js';

/** A stream stops as soon as uWS has to buffer, so only the pongs for a peer that pings and never reads can reach it. */
const MAX_BACKPRESSURE = 1024 * 1024;

/** `wsServer` on uWS. What uWS cannot do goes to `node`. */
export function wsServerHooks(loop: Loop, uws: Uws, node: WsServerHooks): WsServerHooks {
  const hook: WsServerHooks['listen'] = (rules, accept, reply) => {
    const route = (app: TemplatedApp, host: Host): void => {
      const open = (peer: PeerAddress, upgrade: () => void): void => {
        const stream = openSocket(host, upgrade, (socket) => new UwsStream(loop, socket, host.address, peer));
        if (stream) accept(stream);
      };
      const handle = (response: HttpResponse, request: HttpRequest, context?: us_socket_context_t): void => {
        if (host.canServe()) answer(rules, open, response, request, context);
        else refuse(response, '503 Service Unavailable');
      };
      const sockets = behavior(host, {
        maxPayloadLength: MAX_UNREAD,
        maxBackpressure: MAX_BACKPRESSURE,
        upgrade: handle,
      });
      app.ws('/*', sockets).any('/*', host.handler(handle));
    };
    return listen({ uws, rules, reply, route, onNode: (at, bound) => node.listen({ ...rules, ...at }, accept, bound) });
  };
  hook.honours = node.listen.honours;
  return { listen: hook };
}
