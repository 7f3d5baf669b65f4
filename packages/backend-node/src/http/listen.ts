import type { Server } from 'node:http';
import type { Address, Cancel, HttpListenRequest, Listener, Reply, WsListenRequest } from '@anyevent/core/backend';
import { nodeNet } from '../host/builtins.js';
import { mapReply } from '../net/reply.js';
import { bindServer } from '../net/sockets.js';
import { listenerOf } from '../net/tcp.js';
import { listenOnPath } from '../net/unix.js';
import { TlsTerminator } from '../tls/terminator.js';

type HttpBindOptions = Pick<WsListenRequest, 'host' | 'port' | 'tlsOptions' | 'liveTls'> &
  Partial<Pick<HttpListenRequest, 'shared' | 'path' | 'mode' | 'fd' | 'timeout'>>;

/** Binds a node:http server, behind TLS if `tlsOptions` is set. The caller must close the connections. */
export function listenHttp(server: Server, at: HttpBindOptions, reply: Reply<Listener>): Cancel {
  const { host, port, shared, path, mode, fd, tlsOptions, liveTls, timeout } = at;
  const terminator =
    tlsOptions && new TlsTerminator(tlsOptions, liveTls, (socket) => server.emit('connection', socket), timeout);
  // TLSSockets inherit `allowHalfOpen`. It stays off, so a client that ends during its handshake is closed at once.
  const listener = terminator
    ? nodeNet().createServer({ noDelay: true }, (transport) => terminator.secure(transport))
    : server;
  listener.on('connection', (socket) => socket.unref());
  const bound = mapReply(reply, (socket: Listener<Address>): Listener => {
    // On this event, node:http starts to track its connections and to time their requests.
    if (terminator) server.emit('listening');
    const close = (): void => {
      terminator?.close();
      socket.close();
      if (terminator) server.close();
    };
    return { address: socket.address as Listener['address'], close };
  });
  if (path !== undefined)
    return listenOnPath(path, mode, (name, done) => bindServer(listener, { path: name }, done), bound);
  return bindServer(listener, fd === undefined ? { host, port, shared } : { fd }, mapReply(bound, listenerOf));
}
