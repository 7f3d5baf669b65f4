import type { AddressInfo, Server, Socket } from 'node:net';
import type { Listener, Loop, TcpHooks } from '@anyevent/core/backend';
import { HONOURS } from '../honours.js';
import { SocketStream } from '../streams/socket-stream.js';
import { mapReply } from './reply.js';
import { connectSocket, listenSocket } from './sockets.js';

export function tcpHooks(loop: Loop): TcpHooks {
  const connect: TcpHooks['connect'] = ({ host, port, localAddress, localPort }, reply) =>
    connectSocket(
      { host, port, localAddress, localPort },
      mapReply(reply, (socket) => new SocketStream(loop, socket)),
    );
  connect.honours = HONOURS.tcpConnect;

  const listen: TcpHooks['listen'] = ({ host, port, backlog, shared, ipv6Only, fd }, accept, reply) => {
    let isUnix = false;
    const onSocket = (socket: Socket): void =>
      accept(new SocketStream(loop, socket, isUnix ? { local: '', remote: '' } : undefined));
    const listener = (server: Server): Listener => {
      const bound = listenerOf(server);
      isUnix = 'path' in bound.address;
      return bound;
    };
    const at = fd === undefined ? { host, port, shared, ipv6Only: ipv6Only && host.includes(':') } : { fd };
    return listenSocket({ ...at, backlog }, onSocket, mapReply(reply, listener));
  };
  listen.honours = HONOURS.tcpListen;

  return { connect, listen };
}

/** An inherited socket may be a Unix one. Node does not report its path, so its address is `{ path: '' }`. */
export function listenerOf(server: Server): Listener {
  const bound = server.address() as AddressInfo | null;
  const address = bound?.port === undefined ? ({ path: '' } as never) : { host: bound.address, port: bound.port };
  return { address, close: () => server.close() };
}
