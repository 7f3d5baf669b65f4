import type { Server } from 'node:http';
import { createServer } from 'node:net';
import type { Cancel, Listener, Reply, WsListenRequest } from '@anyevent/core/backend';
import { mapReply } from '../net/reply.js';
import { bindServer } from '../net/sockets.js';
import { inetListener } from '../net/tcp.js';
import { TlsFront } from '../tls/front.js';

type Where = Pick<WsListenRequest, 'host' | 'port' | 'tlsOptions' | 'liveTls'>;

/** Binds a server of node:http, with TLS in front of it if there are options. Upgraded connections outlive it. */
export function listenHttp(server: Server, at: Where, reply: Reply<Listener>): Cancel {
  const front = at.tlsOptions && new TlsFront(at.tlsOptions, at.liveTls, (socket) => server.emit('connection', socket));
  const listener = front ? createServer({ noDelay: true }, (wire) => front.secure(wire)) : server;
  listener.on('connection', (socket) => socket.unref());
  const close = (): void => {
    front?.close();
    for (const each of new Set([listener, server])) each.close();
    // Those that are still sending their request.
    server.closeAllConnections();
  };
  const bound = mapReply(reply, () => {
    // This is when node:http starts to keep track of its connections, and to time their requests.
    if (front) server.emit('listening');
    return { ...inetListener(listener), close };
  });
  return bindServer(listener, { host: at.host, port: at.port }, bound);
}
