import type { AddressInfo, Server } from 'node:net';
import type { Cancel, Listener, Loop, TcpHooks } from '@anyevent/core/backend';
import { SocketStream } from '../streams/socket-stream.js';
import { mapReply } from './reply.js';
import { connectSocket, listenSocket } from './sockets.js';

export function tcpHooks(loop: Loop): TcpHooks {
  return {
    connect({ host, port, localAddress }, reply): Cancel {
      return connectSocket(
        { host, port, localAddress },
        mapReply(reply, (socket) => new SocketStream(loop, socket)),
      );
    },

    listen({ host, port, backlog }, accept, reply): Cancel {
      return listenSocket(
        { host, port, backlog },
        (socket) => accept(new SocketStream(loop, socket)),
        mapReply(reply, inetListener),
      );
    },
  };
}

export function inetListener(server: Server): Listener {
  const bound = server.address() as AddressInfo;
  return { address: { host: bound.address, port: bound.port }, close: () => server.close() };
}
