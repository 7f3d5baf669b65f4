import type { TemplatedApp } from 'uWebSockets.js';
import type { Loop, WsServerHooks } from '@anyevent/core/backend';
import type { Uws } from '../library.js';
import type { Host } from '../listen/server.js';
import { listen } from '../listen/succession.js';
import { refuse } from '../refuse.js';
import { behavior } from './socket.js';
import { answer } from './upgrade.js';
import { MAX_UNREAD, UwsStream } from './uws-stream.js';

/** A stream stops as soon as uWS has to buffer, so only the pongs for a peer that pings and never reads can reach it. */
const MAX_BACKPRESSURE = 1024 * 1024;

/** `wsServer` on uWS. What uWS cannot do goes to `node`. */
export function wsServerHooks(loop: Loop, uws: Uws, node: WsServerHooks): WsServerHooks {
  const hook: WsServerHooks['listen'] = (rules, accept, reply) => {
    const route = (app: TemplatedApp, host: Host): void => {
      const sockets = behavior<UwsStream>(host, {
        maxPayloadLength: MAX_UNREAD,
        maxBackpressure: MAX_BACKPRESSURE,
        upgrade: (response, request, context) =>
          host.isFit() ? answer(rules, response, request, context) : refuse(response, '503 Service Unavailable'),
        wrap: (socket) => new UwsStream(loop, socket, host.address),
        accept,
      });
      app.ws('/*', sockets).any('/*', (response, request) => answer(rules, response, request));
    };
    return listen({ uws, rules, reply, route, onNode: (at, bound) => node.listen({ ...rules, ...at }, accept, bound) });
  };
  hook.honours = node.listen.honours;
  return { listen: hook };
}
