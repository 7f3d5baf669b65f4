import { isAbsolute } from 'node:path';
import { HONOURS } from '@anyevent/backend-node/internal';
import type {
  Address,
  Cancel,
  DatagramSocket,
  Hooks,
  InetAddress,
  Listener,
  Loop,
  MessageLink,
  Reply,
  Stream,
  TcpHooks,
  UdpHooks,
  UnixHooks,
} from '@anyevent/core/backend';
import { type LinkInfo, type ServiceName, type StreamInfo, windowCost } from '../protocol.js';
import { kindOf } from './descriptors.js';
import { httpServerHooks } from './http-server.js';
import { RelayLink } from './message-link.js';
import { perform } from './operation.js';
import { type MainEndpoint, Relay } from './relay.js';
import { RelayStream } from './stream.js';
import { RelayWebSocket } from './websocket-stream.js';
import { wsClientHooks, wsServerHooks } from './websockets.js';

/** Sockets and DNS, through the relay. */
export function networkHooks(loop: Loop): Hooks {
  return {
    tcp: tcpHooks(loop),
    unix: unixHooks(loop),
    'ws-client': wsClientHooks<Stream>((request, reply) => connect(loop, 'ws.connect', request, reply)),
    'ws-server': wsServerHooks((request, accept, reply) => listen(loop, 'ws.listen', request, accept, reply)),
    'ws-messages': wsClientHooks(connectMessages),
    'http-server': httpServerHooks(loop),
    udp,
    dns: {
      lookup: (host, reply) => perform(Relay.get(), 'dns.lookup', host, reply),
      resolve: (query, reply) => perform(Relay.get(), 'dns.resolve', query, reply),
      reverse: (ip, reply) => perform(Relay.get(), 'dns.reverse', ip, reply),
    },
  };
}

function tcpHooks(loop: Loop): TcpHooks {
  const hooks: TcpHooks = {
    connect: (to, reply) => connect(loop, 'tcp.connect', to, reply),
    listen(at, accept, reply): Cancel {
      // Check before the thread starts, because starting it may reuse the number of a closed descriptor.
      if (at.fd !== undefined) kindOf(at.fd);
      return listen(loop, 'tcp.listen', at, accept, reply);
    },
  };
  hooks.connect.honours = HONOURS.tcpConnect;
  hooks.listen.honours = HONOURS.tcpListen;
  return hooks;
}

function unixHooks(loop: Loop): UnixHooks {
  /** Waits until the relay has used a relative path, because this thread could change the directory afterwards. */
  const inThisDirectory = (path: string, cancel: Cancel): Cancel => {
    if (!isAbsolute(path)) Relay.get().flush();
    return cancel;
  };
  const hooks: UnixHooks = {
    connect: (to, reply) => inThisDirectory(to.path, connect(loop, 'unix.connect', to, reply)),
    listen: (at, accept, reply) => inThisDirectory(at.path, listen(loop, 'unix.listen', at, accept, reply)),
  };
  hooks.listen.honours = HONOURS.unixListen;
  return hooks;
}

function connect(loop: Loop, service: ServiceName, request: unknown, reply: Reply<Stream>): Cancel {
  const relay = Relay.get();
  return perform(relay, service, request, reply, ({ streams }) => {
    return adopt(loop, relay, service, streams[0] as StreamInfo);
  });
}

function connectMessages(request: unknown, reply: Reply<MessageLink>): Cancel {
  const relay = Relay.get();
  return perform(relay, 'ws.messages', request, reply, ({ value }) => new RelayLink(relay, value as LinkInfo));
}

function listen<A extends Address>(
  loop: Loop,
  service: ServiceName,
  request: unknown,
  accept: (stream: Stream) => void,
  reply: Reply<Listener<A>>,
): Cancel {
  const relay = Relay.get();
  return perform(relay, service, request, reply, ({ value }, id) =>
    boundSocket(relay, id, value as A, {
      accepted(info): void {
        relay.send(id, 'credit', 1);
        accept(adopt(loop, relay, service, info));
      },
      lost: (error) => reply.reject(error),
    }),
  );
}

function adopt(loop: Loop, relay: Relay, service: ServiceName, info: StreamInfo): Stream {
  return service.startsWith('ws.') ? new RelayWebSocket(loop, relay, info) : new RelayStream(loop, relay, info);
}

const udp: UdpHooks = {
  bind(at, receive, reply): Cancel {
    const relay = Relay.get();
    return perform<DatagramSocket>(relay, 'udp.bind', at, reply, ({ value }, id) => ({
      ...boundSocket(relay, id, value as InetAddress, {
        datagram({ bytes, from }): void {
          relay.send(id, 'credit', windowCost(bytes));
          receive(bytes, from);
        },
        lost: (error) => reply.reject(error),
      }),
      send: (bytes, to, sent) => perform(relay, 'udp.send', { socket: id, bytes, to }, sent),
    }));
  },
};
udp.bind.honours = HONOURS.udpBind;

function boundSocket<A>(relay: Relay, id: number, address: A, remote: MainEndpoint): Listener<A> {
  relay.endpoints.set(id, remote);
  return {
    address,
    close(): void {
      relay.close(id);
      // The address must be free on return, also for another process.
      relay.flush();
    },
  };
}
