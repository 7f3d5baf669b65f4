import { HONOURS } from '@anyevent/backend-node/internal';
import {
  type Address,
  type Cancel,
  type DatagramSocket,
  deriveWsClient,
  deriveWsServer,
  type Hooks,
  type InetAddress,
  type Listener,
  type Loop,
  type Reply,
  type Stream,
  type UdpHooks,
} from '@anyevent/core/backend';
import { type StreamInfo, windowCost } from '../protocol.js';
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
    tcp: {
      connect: Object.assign(connectHook(loop, 'tcp.connect'), { honours: HONOURS.tcpConnect }),
      listen: Object.assign(listenHook(loop, 'tcp.listen'), { honours: HONOURS.tcpListen }),
    },
    unix: {
      connect: connectHook(loop, 'unix.connect'),
      listen: Object.assign(listenHook(loop, 'unix.listen'), { honours: HONOURS.unixListen }),
    },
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

type ConnectHook = (to: object, reply: Reply<Stream>) => Cancel;
type ListenHook = <A extends Address>(
  at: object,
  accept: (stream: Stream) => void,
  reply: Reply<Listener<A>>,
) => Cancel;

function connectHook(loop: Loop, service: 'tcp.connect' | 'unix.connect'): ConnectHook {
  return (to, reply) =>
    withLocalName(to, () => {
      const relay = Relay.get();
      return perform(
        relay,
        service,
        to,
        reply,
        ({ streams }) => new RelayStream(loop, relay, streams[0] as StreamInfo),
      );
    });
}

function listenHook(loop: Loop, service: 'tcp.listen' | 'unix.listen'): ListenHook {
  return (at, accept, reply) =>
    withLocalName(at, () =>
      acceptConnections(service, at, reply, (relay, info) => accept(new RelayStream(loop, relay, info as StreamInfo))),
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
