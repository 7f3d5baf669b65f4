import type { HttpRequest, HttpResponse, TemplatedApp, us_socket_context_t } from 'uWebSockets.js';
import { wsLinkServerHooks } from '@anyevent/backend-node/internal';
import type { WsLinkServerHooks } from '@anyevent/core/backend';
import type { Uws } from '../library.js';
import { listen } from '../listen/reloading-listener.js';
import type { Host } from '../listen/server.js';
import type { PeerAddress } from '../peer-address.js';
import { UwsLink } from './link.js';
import { behavior, openSocket } from './socket.js';
import { answer, refuse } from './upgrade.js';

/** `wsServer` on uWS. The node backend serves whatever uWS cannot. */
export function uwsLinkServerHooks(uws: Uws): WsLinkServerHooks {
  const node = wsLinkServerHooks();
  const hook: WsLinkServerHooks['listen'] = (rules, accept, reply) => {
    const route = (app: TemplatedApp, host: Host): void => {
      const options = { ...rules.settings, localAddress: host.address, isStream: true };
      const open = (peer: PeerAddress, upgrade: () => void): void => {
        const link = openSocket(host, upgrade, (socket) => new UwsLink(socket, peer, undefined, options));
        if (link) accept(link);
      };
      const handle = (response: HttpResponse, request: HttpRequest, context?: us_socket_context_t): void => {
        if (host.canServe()) answer(rules, open, response, request, context);
        else refuse(response, '503 Service Unavailable');
      };
      const sockets = behavior(host, {
        maxPayloadLength: rules.settings.maxMessageSize,
        // Only the pongs for a peer that pings and never reads can reach this limit.
        maxBackpressure: rules.settings.maxWriteBuffer,
        upgrade: handle,
      });
      app.ws('/*', sockets).any('/*', host.handler(handle));
    };
    return listen({ uws, rules, reply, route, onNode: (at, bound) => node.listen({ ...rules, ...at }, accept, bound) });
  };
  hook.honours = node.listen.honours;
  return { listen: hook };
}
