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
  UdpHooks,
} from '@anyevent/core/backend';
import { type Service, type StreamInfo, weigh } from '../protocol.js';
import { perform } from './operation.js';
import { Relay, type Remote } from './relay.js';
import { RelayStream } from './stream.js';
import { withPackedTls } from './tls.js';

/** Sockets and DNS, through the relay. */
export function networkHooks(loop: Loop): Hooks {
  return {
    tcp: {
      connect: (to, reply) => connect(loop, 'tcp.connect', to, reply),
      listen: (at, accept, reply) => listen(loop, 'tcp.listen', at, accept, reply),
    },
    unix: {
      connect: (to, reply) => connect(loop, 'unix.connect', to, reply),
      listen: (at, accept, reply) => listen(loop, 'unix.listen', at, accept, reply),
    },
    'ws-client': { connect: (request, reply) => connect(loop, 'ws.connect', withPackedTls(request), reply) },
    'ws-server': {
      listen: (request, accept, reply) => listen(loop, 'ws.listen', withPackedTls(request), accept, reply),
    },
    udp,
    dns: {
      lookup: (host, reply) => perform(Relay.get(), 'dns.lookup', host, reply),
      resolve: (query, reply) => perform(Relay.get(), 'dns.resolve', query, reply),
      reverse: (ip, reply) => perform(Relay.get(), 'dns.reverse', ip, reply),
    },
  };
}

function connect(loop: Loop, service: Service, request: unknown, reply: Reply<Stream>): Cancel {
  const relay = Relay.get();
  return perform(relay, service, request, reply, ({ streams }) => {
    return new RelayStream(loop, relay, streams[0] as StreamInfo);
  });
}

function listen<A extends Address>(
  loop: Loop,
  service: Service,
  request: unknown,
  accept: (stream: Stream) => void,
  reply: Reply<Listener<A>>,
): Cancel {
  const relay = Relay.get();
  return perform(relay, service, request, reply, ({ value }, id) =>
    boundSocket(relay, id, value as A, {
      accepted(info): void {
        relay.send(id, 'credit', 1);
        accept(new RelayStream(loop, relay, info));
      },
      lost: (error) => reply.reject(error),
    }),
  );
}

const udp: UdpHooks = {
  bind(at, receive, reply): Cancel {
    const relay = Relay.get();
    return perform<DatagramSocket>(relay, 'udp.bind', at, reply, ({ value }, id) => ({
      ...boundSocket(relay, id, value as InetAddress, {
        datagram({ bytes, from }): void {
          relay.send(id, 'credit', weigh(bytes));
          receive(bytes, from);
        },
        lost: (error) => reply.reject(error),
      }),
      send: (bytes, to, sent) => perform(relay, 'udp.send', { socket: id, bytes, to }, sent),
    }));
  },
};

function boundSocket<A>(relay: Relay, id: number, address: A, remote: Remote): Listener<A> {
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
