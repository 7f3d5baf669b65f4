import { formatHostPort } from '../address/host-port.js';
import { checkPort } from '../address/services.js';
import type { Cancellable } from '../base/abort.js';
import {
  CANCELLABLE,
  checkBytes,
  checkFunction,
  checkInteger,
  checkName,
  checkOptions,
  type OptionChecks,
} from '../base/arguments.js';
import type { Bytes } from '../base/bytes.js';
import { AnyEventError } from '../base/errors.js';
import { currentBackend } from '../choice/current.js';
import type { InetAddress } from '../contract/address.js';
import { hooksFor } from '../contract/backend.js';
import type { DatagramSocket } from '../contract/network.js';
import { queryAddresses } from '../dns/queries.js';
import { chain } from '../future/chain.js';
import type { Future } from '../future/future.js';
import { Operation } from '../future/operation.js';
import type { Loop } from '../loop/loop.js';
import { BoundSocket, bindInet, type Server } from './server.js';

/** A bound UDP socket. */
export interface UdpSocket extends Server {
  /** Ready when the datagram has been handed to the system, which does not mean that it arrived. */
  send(bytes: Uint8Array, to: InetAddress): Future<void>;
}

type OnMessage = (bytes: Bytes, from: InetAddress) => void;

class UdpWatcher extends BoundSocket<DatagramSocket> implements UdpSocket {
  private readonly onMessage: OnMessage;

  constructor(loop: Loop, onMessage: OnMessage) {
    super(loop, 'udp');
    this.onMessage = onMessage;
  }

  receive(bytes: Bytes, from: InetAddress): void {
    const { onMessage } = this;
    this.loop.post({ run: () => this.active && this.call(() => onMessage(bytes, from), undefined) });
  }

  send(bytes: Uint8Array, to: InetAddress): Future<void> {
    checkBytes('bytes', bytes);
    checkName('to.host', to?.host);
    checkInteger('to.port', to.port, 1, 65535);
    const { host, port } = to;
    const datagram = new Uint8Array(bytes);
    const spec = { kind: 'udp', description: `sending to ${formatHostPort(host, port)}` };
    return new Operation<void>(this.loop, spec, (reply) =>
      chain<string[]>(
        reply,
        (found) => queryAddresses(this.loop.backend, host, undefined, found),
        (hosts) => {
          if (!this.active) throw new AnyEventError('EBADF', 'the UDP socket was stopped');
          return this.listener.send(datagram, { host: this.reachable(hosts), port }, reply);
        },
      ),
    ).future;
  }

  /** The first address of this socket's family. An IPv6 socket reaches IPv4 through a mapped address. */
  private reachable(hosts: string[]): string {
    const isV6 = this.address.host.includes(':');
    const host = hosts.find((each) => each.includes(':') === isV6);
    if (host || isV6) return host ?? `::ffff:${hosts[0]}`;
    throw new AnyEventError('EAFNOSUPPORT', `an IPv4 socket cannot send to ${hosts[0]}`);
  }
}

const OPTIONS: OptionChecks = { ...CANCELLABLE, host: checkName, port: checkPort };

/** Binds a UDP socket: by default to any free port, on loopback alone. */
export function udpSocket(
  options: Cancellable & { host?: string | undefined; port?: number | undefined },
  onMessage: (bytes: Bytes, from: InetAddress) => void,
): Future<UdpSocket> {
  checkOptions('options', options ?? null, OPTIONS);
  checkFunction('onMessage', onMessage);
  const backend = currentBackend();
  const socket = new UdpWatcher(backend.loop, onMessage);
  return socket.bind('binding a UDP socket', options.signal, (reply) => {
    const udp = hooksFor(backend, 'udp');
    return bindInet(backend, options, reply, (at) => udp.bind(at, (bytes, from) => socket.receive(bytes, from), reply));
  });
}
