import { HONOURS } from '@anyevent/backend-node/internal';
import type {
  Address,
  Cancel,
  DatagramSocket,
  Hooks,
  InetAddress,
  Listener,
  Loop,
  Reply,
  Stream,
  TcpHooks,
  UdpHooks,
  UnixHooks,
} from '@anyevent/core/backend';
import { deriveWsClient, deriveWsServer } from '@anyevent/core/backend';
import { type ServiceName, type StreamInfo, windowCost } from '../protocol.js';
import { httpServerHooks } from './http-server.js';
import { acceptConnections, boundSocket } from './listener.js';
import { withLocalName } from './local-names.js';
import { perform } from './operation.js';
import { Relay } from './relay.js';
import { RelayStream } from './stream.js';
import { wsLinkServerHooks, wsMessageHooks } from './websockets.js';

/** Sockets and DNS, through the relay. */
export function networkHooks(loop: Loop): Hooks {
  return {
    tcp: tcpHooks(loop),
    unix: unixHooks(loop),
    'ws-client': deriveWsClient(loop, wsMessageHooks),
    'ws-server': deriveWsServer(loop, wsLinkServerHooks),
    'ws-messages': wsMessageHooks,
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
    listen: (at, accept, reply) => withLocalName(at, () => listen(loop, 'tcp.listen', at, accept, reply)),
  };
  hooks.connect.honours = HONOURS.tcpConnect;
  hooks.listen.honours = HONOURS.tcpListen;
  return hooks;
}

function unixHooks(loop: Loop): UnixHooks {
  const hooks: UnixHooks = {
    connect: (to, reply) => withLocalName(to, () => connect(loop, 'unix.connect', to, reply)),
    listen: (at, accept, reply) => withLocalName(at, () => listen(loop, 'unix.listen', at, accept, reply)),
  };
  hooks.listen.honours = HONOURS.unixListen;
  return hooks;
}

function connect(loop: Loop, service: ServiceName, request: unknown, reply: Reply<Stream>): Cancel {
  const relay = Relay.get();
  return perform(
    relay,
    service,
    request,
    reply,
    ({ streams }) => new RelayStream(loop, relay, streams[0] as StreamInfo),
  );
}

function listen<A extends Address>(
  loop: Loop,
  service: ServiceName,
  request: unknown,
  accept: (stream: Stream) => void,
  reply: Reply<Listener<A>>,
): Cancel {
  return acceptConnections(service, request, reply, (relay, info) =>
    accept(new RelayStream(loop, relay, info as StreamInfo)),
  );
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
