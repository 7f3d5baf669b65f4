import type { IncomingMessage, Server, ServerResponse } from 'node:http';
import type { Socket } from 'node:net';
import {
  answerUpgrade,
  type Cancel,
  type Loop,
  type TlsOptions,
  toAnyEventError,
  type WsListenRequest,
  type WsServerHooks,
} from '@anyevent/core/backend';
import { mapReply } from '../net/reply.js';
import { bindServer } from '../net/sockets.js';
import { inetListener } from '../net/tcp.js';
import { serverSettings } from '../tls/settings.js';
import { SETTINGS, type WebSocket, wsLibrary } from './library.js';
import { WebSocketStream } from './websocket-stream.js';

export function wsServerHooks(loop: Loop): WsServerHooks {
  return {
    listen(rules, accept, reply): Cancel {
      const upgrade = upgrader(rules, (webSocket, socket) => accept(new WebSocketStream(loop, webSocket, socket)));
      const server = httpServer(rules.tlsOptions)
        .on('connection', (socket) => socket.unref())
        .on('request', demandUpgrade)
        .on('upgrade', upgrade);
      const close = (): void => {
        server.close();
        // Those that are still sending their request. Upgraded ones no longer belong to the server.
        server.closeAllConnections();
      };
      const bound = mapReply(reply, () => ({ ...inetListener(server), close }));
      return bindServer(server, { host: rules.host, port: rules.port }, bound);
    },
  };
}

function httpServer(tlsOptions: TlsOptions | undefined): Server {
  if (!tlsOptions) return process.getBuiltinModule('node:http').createServer();
  try {
    return process.getBuiltinModule('node:https').createServer(serverSettings(tlsOptions));
  } catch (error) {
    throw toAnyEventError(error, 'EPROTO');
  }
}

function demandUpgrade(_request: IncomingMessage, response: ServerResponse): void {
  response.writeHead(426, { Upgrade: 'websocket', Connection: 'Upgrade, close' }).end();
}

/** The listener for a server's 'upgrade' event. */
function upgrader(
  rules: WsListenRequest,
  opened: (webSocket: WebSocket, socket: Socket) => void,
): (request: IncomingMessage, socket: Socket, head: Buffer) => void {
  const { WebSocket, WebSocketServer } = wsLibrary();
  const answer = ({ url = '', headers }: IncomingMessage): ReturnType<typeof answerUpgrade> => {
    const { host, origin, 'sec-websocket-protocol': protocols } = headers;
    return answerUpgrade(rules, { target: url, host, origin, protocols });
  };
  const handshakes = new WebSocketServer({
    ...SETTINGS,
    WebSocket,
    noServer: true,
    clientTracking: false,
    verifyClient({ req }, decide): void {
      const { status } = answer(req);
      decide(status === 101, status);
    },
    handleProtocols(_offered, request): string | false {
      const verdict = answer(request);
      return (verdict.status === 101 && verdict.protocol) || false;
    },
  });
  return (request, socket, head) =>
    handshakes.handleUpgrade(request, socket, head, (webSocket) => opened(webSocket as WebSocket, socket));
}
