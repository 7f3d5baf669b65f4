import type { IncomingMessage, ServerResponse } from 'node:http';
import { answerUpgrade, type WsLinkServerHooks, type WsListenRequest } from '@anyevent/core/backend';
import { HONOURS } from '../honours.js';
import { withRealTimers } from '../host/builtins.js';
import { joinHeaders } from '../http/headers.js';
import { listenHttp } from '../http/listen.js';
import { mapReply } from '../net/reply.js';
import { Handshakes } from './handshake.js';

/** Returns a WebSocket server on `ws` that accepts links. */
export function wsLinkServerHooks(): WsLinkServerHooks {
  const listen: WsLinkServerHooks['listen'] = (rules, accept, reply) => {
    // `ws` refuses an unknown version before it calls this function, and its reply lists the supported ones.
    const handshakes = new Handshakes(rules.settings, ({ req }, decide) => {
      const { status } = answer(rules, req);
      decide(status === 101, status);
    });
    const server = process.getBuiltinModule('node:http').createServer(demandUpgrade);
    server.on('upgrade', (request, _socket, rest) => {
      const verdict = answer(rules, request);
      const protocol = verdict.status === 101 ? verdict.protocol : undefined;
      const link = handshakes.accept(request, rest, { protocol, headers: [] });
      if (link) accept(link);
    });
    return listenHttp(
      server,
      rules,
      mapReply(reply, (listener) => ({
        address: listener.address,
        close(): void {
          listener.close();
          // This closes only the connections that are still sending their request.
          server.closeAllConnections();
        },
      })),
    );
  };
  listen.honours = HONOURS.wsListen;
  return withRealTimers({ listen });
}

function demandUpgrade(_request: IncomingMessage, response: ServerResponse): void {
  response.writeHead(426, { Upgrade: 'websocket', Connection: 'Upgrade, close' }).end();
}

function answer(rules: WsListenRequest, request: IncomingMessage): ReturnType<typeof answerUpgrade> {
  if (request.httpVersion !== '1.1') return { status: 400, reason: 'Bad Request' };
  const headers = joinHeaders(request.rawHeaders);
  const { host, origin, 'sec-websocket-protocol': protocols } = headers;
  return answerUpgrade(rules, { target: request.url ?? '', host, origin, protocols, headers });
}
