import type { Server } from 'node:http';
import type { Cancel, Listener, Reply, WsListenRequest } from '@anyevent/core/backend';
import { nodeNet } from '../host/builtins.js';
import { mapReply } from '../net/reply.js';
import { bindServer } from '../net/sockets.js';
import { inetListener } from '../net/tcp.js';
import { TlsFront } from '../tls/front.js';

interface Where extends Pick<WsListenRequest, 'host' | 'port' | 'tlsOptions' | 'liveTls'> {
  shared?: boolean | undefined;
  /** For a TLS handshake. 0 is none. */
  timeout?: number | undefined;
}

/** Binds a server of node:http, with TLS in front of it if there are options. Its connections are the caller's to end. */
export function listenHttp(server: Server, at: Where, reply: Reply<Listener>): Cancel {
  const { host, port, shared, tlsOptions, liveTls, timeout } = at;
  const front = tlsOptions && new TlsFront(tlsOptions, liveTls, (socket) => server.emit('connection', socket), timeout);
  // With no `allowHalfOpen`, which a TLSSocket inherits: a client that ends in its handshake is then closed at once.
  const listener = front ? nodeNet().createServer({ noDelay: true }, (wire) => front.secure(wire)) : server;
  listener.on('connection', (socket) => socket.unref());
  const close = (): void => {
    front?.close();
    for (const each of new Set([listener, server])) each.close();
  };
  const bound = mapReply(reply, () => {
    // This is when node:http starts to keep track of its connections, and to time their requests.
    if (front) server.emit('listening');
    return { ...inetListener(listener), close };
  });
  return bindServer(listener, { host, port, shared }, bound);
}
