import {
  AnyEventError,
  type Cancel,
  type InetAddress,
  type Reply,
  type Stream,
  type TcpHooks,
} from '@anyevent/core/backend';
import { normalize, seenFrom } from '../network/addresses.js';
import type { Route } from '../network/directory.js';
import type { Machine } from '../network/machine.js';
import { type Segment, Wire } from '../network/wire.js';
import type { Kernel, KernelConnection, Network } from './kernel.js';
import type { Socket } from './socket.js';

/** A TCP connection: its handshake, and then the two wires between its sockets. */
class TcpConnection implements KernelConnection {
  readonly ends: readonly [client: Machine, server: Machine];
  private readonly network: Network;
  private readonly route: Route;
  private readonly origin: InetAddress;
  private readonly reply: Reply<Stream>;
  private readonly toServer: Wire;
  private readonly toClient: Wire;
  private readonly client: Socket;
  private server: Socket | undefined;
  private established = false;

  constructor(network: Network, kernel: Kernel, route: Route, port: number, reply: Reply<Stream>) {
    this.network = network;
    this.route = route;
    this.origin = { host: route.source, port };
    this.reply = reply;
    this.ends = [kernel.machine, route.target];
    const connection = network.trace.numberConnection();
    const [near, far] = [this.origin.port, route.to.port];
    const out = network.links.between(kernel.machine, route.target, { connection, fromPort: near, toPort: far });
    const back = network.links.between(route.target, kernel.machine, { connection, fromPort: far, toPort: near });
    this.toServer = new Wire(out, (segment) => this.reachServer(segment));
    this.toClient = new Wire(back, (segment) => this.reachClient(segment));
    this.client = kernel.openSocket(this, this.toServer, this.origin, route.to);
  }

  open(): Cancel {
    this.toServer.send({ kind: 'connect' });
    return () => this.abort();
  }

  cut(): void {
    this.toServer.clear();
    this.toClient.clear();
    if (this.client.open) this.toClient.deliverNow('reset');
    if (this.server?.open) this.toServer.deliverNow('reset');
  }

  /** Behaves as a proxy that has closed both its sockets, so data that either end sends later gets a reset. */
  close(): void {
    // A connection that the server has not seen yet counts as a new one.
    if (!this.server) return;
    const ends = [
      { socket: this.client, input: this.toClient, output: this.toServer },
      { socket: this.server, input: this.toServer, output: this.toClient },
    ];
    for (const { socket, input, output } of ends) output.disconnect(() => socket.open && input.deliverNow('reset'));
    if (!this.established && this.client.open) this.toClient.deliverNow('accept');
    for (const { socket, input } of ends) {
      if (socket.open && !socket.endReceived) input.deliverNow('end');
      socket.reopenWindow();
    }
  }

  private abort(): void {
    if (this.server) {
      this.client.reset();
    } else {
      this.client.drop();
      this.toServer.clear();
    }
  }

  private reachServer(segment: Segment): void {
    if (segment.kind === 'connect') this.answer();
    else this.server?.arrive(segment);
  }

  private answer(): void {
    const { target, to } = this.route;
    const kernel = this.network.kernelOf(target);
    const listener = kernel?.tcpPorts.find(to, this.origin);
    this.toClient.send({ kind: listener ? 'accept' : 'refuse' });
    if (!kernel || !listener) return;
    const { host } = listener.address;
    this.server = kernel.openSocket(this, this.toClient, seenFrom(host, to), seenFrom(host, this.origin));
    listener.receiver(this.server);
  }

  private reachClient(segment: Segment): void {
    if (this.established) {
      this.client.arrive(segment);
    } else if (segment.kind === 'accept') {
      this.established = true;
      this.reply.resolve(this.client);
    } else {
      this.client.drop();
      const [code, verb] = segment.kind === 'refuse' ? ['ECONNREFUSED', 'refused'] : ['ECONNRESET', 'reset'];
      this.reply.reject(new AnyEventError(code, `${this.route.target.name} ${verb} the connection`));
    }
  }
}

export function tcpHooks(network: Network, kernel: Kernel): TcpHooks {
  const connect: TcpHooks['connect'] = ({ localAddress = '0.0.0.0', localPort = 0, ...to }, reply) => {
    if (!kernel.up) return undefined;
    const bound = normalize(localAddress);
    kernel.tcpPorts.checkAvailable({ host: bound, port: localPort });
    const route = network.directory.route(kernel.machine, bound, to);
    if (localPort && kernel.isConnected({ host: route.source, port: localPort }, route.to)) {
      const message = `port ${localPort} of ${kernel.machine.name} is already connected to that address`;
      throw new AnyEventError('EADDRNOTAVAIL', message);
    }
    return new TcpConnection(network, kernel, route, localPort || kernel.tcpPorts.ephemeral(), reply).open();
  };
  const listen: TcpHooks['listen'] = (at, accept, reply) => void reply.resolve(kernel.tcpPorts.bind(at, accept));
  // Keep-alive probes are not modelled, so their delay is accepted and has no effect.
  connect.honours = ['localPort', 'keepAliveDelay'];
  listen.honours = ['shared', 'ipv6Only', 'keepAliveDelay'];
  return { connect, listen };
}
