import type { Socket, SocketOptions } from 'node:dgram';
import { type DatagramSocket, type InetAddress, log, type Reply, type UdpHooks } from '@anyevent/core/backend';
import { HONOURS } from '../honours.js';
import { ownChunk } from '../streams/chunks.js';
import { setUpMulticast } from './multicast.js';

/** Node's own lookup takes a tick even for an IP address, and a datagram is dropped if its socket closes meanwhile. */
const lookup: SocketOptions['lookup'] = (ip, _options, found) => found(null, ip, ip.includes(':') ? 6 : 4);

/** Sockets that have yet to emit 'close'. Deno frees a port only then. */
const closing = new Set<Socket>();

type UdpBindRequest = Parameters<UdpHooks['bind']>[0];

const bind: UdpHooks['bind'] = (request, receive, reply) => {
  const { host, port, reuseAddress = false } = request;
  const type = host.includes(':') ? 'udp6' : 'udp4';
  const socket = process.getBuiltinModule('node:dgram').createSocket({ type, lookup, reuseAddr: reuseAddress });
  const failed = (error: unknown): void => {
    close(socket);
    reply.reject(error);
  };
  socket.on('message', (bytes, from) => receive(ownChunk(bytes), { host: from.address, port: from.port }));
  socket.once('error', failed).once('listening', () => {
    socket.off('error', failed).on('error', (error) => {
      if (!isStaleRefusal(error)) log.warn(`a datagram was not received: ${error.message}`);
    });
    try {
      configure(socket, request);
    } catch (error) {
      return failed(error);
    }
    reply.resolve(datagramSocket(socket));
  });
  afterClosing([...closing], () => socket.unref().bind({ address: host, port, exclusive: true }));
  return undefined;
};
bind.honours = HONOURS.udpBind;

export const udpHooks: UdpHooks = { bind };

function configure(socket: Socket, { broadcast, ttl, multicast }: UdpBindRequest): void {
  if (broadcast) socket.setBroadcast(true);
  if (ttl !== undefined) {
    socket.setTTL(ttl);
    socket.setMulticastTTL(ttl);
  }
  if (multicast) setUpMulticast(socket, multicast);
}

function close(socket: Socket): void {
  closing.add(socket.close(() => closing.delete(socket)));
}

function datagramSocket(socket: Socket): DatagramSocket {
  const { address, port } = socket.address();
  return {
    address: { host: address, port },
    close: () => close(socket),
    send: (bytes, to, reply) => void send(socket, bytes, to, reply),
  };
}

function afterClosing(sockets: Socket[], next: () => void): void {
  let awaited = sockets.length;
  for (const socket of sockets) socket.once('close', () => --awaited === 0 && next());
  if (awaited === 0) next();
}

function send(socket: Socket, bytes: Uint8Array, to: InetAddress, reply: Reply<void>): void {
  try {
    socket.send(bytes, to.port, to.host, (error) => {
      if (!error) reply.resolve();
      else if (isStaleRefusal(error)) send(socket, bytes, to, reply);
      else reply.reject(error);
    });
  } catch (error) {
    reply.reject(error);
  }
}

/** Bun reports the refusal of an earlier datagram once, as a failure of the socket's next operation. */
function isStaleRefusal(error: NodeJS.ErrnoException): boolean {
  return error.code === 'ECONNREFUSED' && process.versions.bun !== undefined;
}
