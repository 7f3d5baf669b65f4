import type { Server } from 'node:http';
import type { Cancel, Listener, Reply, WsListenRequest } from '@anyevent/core/backend';
import { nodeNet } from '../host/builtins.js';
import { mapReply } from '../net/reply.js';
import { bindServer } from '../net/sockets.js';
import { inetListener } from '../net/tcp.js';
import { TlsTerminator } from '../tls/terminator.js';

interface HttpBindOptions extends Pick<WsListenRequest, 'host' | 'port' | 'tlsOptions' | 'liveTls'> {
  shared?: boolean | undefined;
  /** The time limit for a TLS handshake, in ms. 0 means no limit. */
  timeout?: number | undefined;
}

/** Binds a node:http server, behind TLS if `tlsOptions` is set. The caller must close the connections. */
export function listenHttp(server: Server, at: HttpBindOptions, reply: Reply<Listener>): Cancel {
  const { host, port, shared, tlsOptions, liveTls, timeout } = at;
  const terminator =
    tlsOptions && new TlsTerminator(tlsOptions, liveTls, (socket) => server.emit('connection', socket), timeout);
  // TLSSockets inherit `allowHalfOpen`. It stays off, so a client that ends during its handshake is closed at once.
  const listener = terminator
    ? nodeNet().createServer({ noDelay: true }, (transport) => terminator.secure(transport))
    : server;
  listener.on('connection', (socket) => socket.unref());
  const close = (): void => {
    terminator?.close();
    for (const each of new Set([listener, server])) each.close();
  };
  const bound = mapReply(reply, () => {
    // On this event, node:http starts to track its connections and to time their requests.
    if (terminator) server.emit('listening');
    return { ...inetListener(listener), close };
  });
  return bindServer(listener, { host, port, shared }, bound);
}
