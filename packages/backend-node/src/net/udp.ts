import type { Socket, SocketOptions } from 'node:dgram';
import { type DatagramSocket, log, type UdpHooks } from '@anyevent/core/backend';
import { ownChunk } from '../streams/chunks.js';

/** Node's own answers a tick later even for an address, and drops a datagram whose socket has closed by then. */
const lookup: SocketOptions['lookup'] = (ip, _options, found) => found(null, ip, ip.includes(':') ? 6 : 4);

export const udpHooks: UdpHooks = {
  bind({ host, port }, receive, reply): undefined {
    const type = host.includes(':') ? 'udp6' : 'udp4';
    const socket = process.getBuiltinModule('node:dgram').createSocket({ type, lookup });
    const failed = (error: Error): void => {
      socket.close();
      reply.reject(error);
    };
    socket.on('message', (bytes, from) => receive(ownChunk(bytes), { host: from.address, port: from.port }));
    socket.once('error', failed).once('listening', () => {
      socket.off('error', failed).on('error', (error) => log.warn(`a datagram was not received: ${error.message}`));
      reply.resolve(datagramSocket(socket));
    });
    socket.unref().bind({ address: host, port, exclusive: true });
  },
};

function datagramSocket(socket: Socket): DatagramSocket {
  const { address, port } = socket.address();
  return {
    address: { host: address, port },
    close: () => socket.close(),
    send(bytes, to, reply): undefined {
      socket.send(bytes, to.port, to.host, (error) => (error ? reply.reject(error) : reply.resolve()));
    },
  };
}
