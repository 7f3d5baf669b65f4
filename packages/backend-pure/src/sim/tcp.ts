import {
  AnyEventError,
  type Cancel,
  type InetAddress,
  type Reply,
  type Stream,
  type TcpHooks,
} from '@anyevent/core/backend';
import { normalize, seenFrom } from './addresses.js';
import type { Network, Route } from './network.js';
import type { Process } from './process.js';
import { Socket } from './socket.js';
import { type Segment, Wire } from './wire.js';

/** A TCP connection: its handshake, and then the two wires between its sockets. */
class Connection {
  private readonly route: Route;
  private readonly origin: InetAddress;
  private readonly reply: Reply<Stream>;
  private readonly toServer: Wire;
  private readonly toClient: Wire;
  private readonly client: Socket;
  private server: Socket | undefined;
  private established = false;

  constructor(network: Network, process: Process, route: Route, reply: Reply<Stream>) {
    this.route = route;
    this.origin = { host: route.source, port: process.tcpPorts.ephemeral() };
    this.reply = reply;
    this.toServer = new Wire(network, process.machine, route.target, (segment) => this.reachServer(segment));
    this.toClient = new Wire(network, route.target, process.machine, (segment) => this.reachClient(segment));
    this.client = new Socket(process, this.toServer, this.origin, route.to);
  }

  open(): Cancel {
    this.toServer.send({ kind: 'connect' });
    return () => this.giveUp();
  }

  private giveUp(): void {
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
    const listener = target.process?.tcpPorts.find(to);
    this.toClient.send({ kind: listener ? 'accept' : 'refuse' });
    if (!listener || !target.process) return;
    const { host } = listener.address;
    this.server = new Socket(target.process, this.toClient, seenFrom(host, to), seenFrom(host, this.origin));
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

export function tcpHooks(network: Network, process: Process): TcpHooks {
  return {
    connect({ localAddress = '0.0.0.0', ...to }, reply): Cancel {
      if (!process.alive) return undefined;
      const bound = normalize(localAddress);
      process.machine.checkOwns(bound);
      return new Connection(network, process, network.route(process.machine, bound, to), reply).open();
    },
    listen(at, accept, reply): undefined {
      reply.resolve(process.tcpPorts.bind(at, accept));
    },
  };
}
