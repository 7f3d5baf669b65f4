import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Socket } from 'node:net';
import { answerUpgrade, type Loop, type WsListenRequest, type WsServerHooks } from '@anyevent/core/backend';
import { HONOURED_TLS } from '../tls/handshake.js';
import { listenHttp } from './http-server.js';
import { SETTINGS, type WebSocket, wsLibrary } from './library.js';
import { WebSocketStream } from './websocket-stream.js';

export function wsServerHooks(loop: Loop): WsServerHooks {
  const listen: WsServerHooks['listen'] = (rules, accept, reply) => {
    const upgrade = upgrader(rules, (webSocket, socket) => accept(new WebSocketStream(loop, webSocket, socket)));
    const server = process.getBuiltinModule('node:http').createServer(demandUpgrade).on('upgrade', upgrade);
    return listenHttp(server, rules, reply);
  };
  listen.honours = [...HONOURED_TLS, 'checkPeer', 'liveTls'];
  return { listen };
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
  const answer = (request: IncomingMessage): ReturnType<typeof answerUpgrade> => {
    if (request.httpVersion !== '1.1') return { status: 400, reason: 'Bad Request' };
    const headers = joinedHeaders(request);
    const { host, origin, 'sec-websocket-protocol': protocols } = headers;
    return answerUpgrade(rules, { target: request.url ?? '', host, origin, protocols, headers });
  };
  const handshakes = new WebSocketServer({
    ...SETTINGS,
    WebSocket,
    noServer: true,
    clientTracking: false,
    // `ws` has refused an unknown version by now, and named its own.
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

/** Node's `headers` would hide a second Host. */
function joinedHeaders({ rawHeaders }: IncomingMessage): Record<string, string | undefined> {
  const headers: Record<string, string | undefined> = Object.create(null);
  for (let at = 0; at < rawHeaders.length; at += 2) {
    const [name, value] = [(rawHeaders[at] as string).toLowerCase(), rawHeaders[at + 1]];
    headers[name] = name in headers ? `${headers[name]}, ${value}` : value;
  }
  return headers;
}
