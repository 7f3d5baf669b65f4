import type { Bytes, InetAddress, Loop, Stream } from '@anyevent/core/backend';
import type { Directory } from '../network/directory.js';
import type { Links } from '../network/links.js';
import type { Machine } from '../network/machine.js';
import type { Wire } from '../network/wire.js';
import type { Trace } from '../trace/trace.js';
import { Ports } from './ports.js';
import { Socket } from './socket.js';

/** The parts of the network that a machine's protocols use. */
export interface Network {
  readonly directory: Pick<Directory, 'route' | 'named' | 'at'>;
  readonly links: Pick<Links, 'between'>;
  readonly trace: Pick<Trace, 'numberConnection'>;
  /** Returns the kernel that receives packets for `machine`, or undefined while the machine is down. */
  kernelOf(machine: Machine): Kernel | undefined;
}

/** A connection, as the kernels at its ends know it. */
export interface KernelConnection {
  readonly ends: readonly [client: Machine, server: Machine];
  /** Resets both ends immediately, and drops the data in flight. */
  cut(): void;
  /** Gives both ends a normal end of stream at once, and loses what is under way. */
  close(): void;
}

/** The ports and connections of a machine, from its start to its crash. */
export class Kernel {
  up = true;
  readonly machine: Machine;
  readonly tcpPorts: Ports<(stream: Stream) => void>;
  readonly udpPorts: Ports<(bytes: Bytes, from: InetAddress) => void>;
  private readonly loop: Loop;
  /** The sockets that a crash would reset. */
  private readonly sockets = new Map<Socket, KernelConnection>();

  constructor(machine: Machine, loop: Loop) {
    this.machine = machine;
    this.loop = loop;
    this.tcpPorts = new Ports(machine);
    this.udpPorts = new Ports(machine);
  }

  /** Creates this machine's end of a connection, which sends on `wire`. */
  openSocket(connection: KernelConnection, wire: Wire, local: InetAddress, remote: InetAddress): Socket {
    const socket: Socket = new Socket(this.loop, wire, { local, remote }, () => this.sockets.delete(socket));
    this.sockets.set(socket, connection);
    return socket;
  }

  /** Returns the connections with `peer` that are open at this end. */
  connectionsTo(peer: Machine): KernelConnection[] {
    return [...this.sockets.values()].filter(({ ends }) => ends.includes(peer));
  }

  /** Whether an open socket has these two addresses. */
  isConnected(local: InetAddress, remote: InetAddress): boolean {
    const same = (a: InetAddress, b: InetAddress): boolean => a.host === b.host && a.port === b.port;
    return [...this.sockets.keys()].some((each) => same(each.localAddress, local) && same(each.remoteAddress, remote));
  }

  /** Closes every socket, as happens when a process exits. Written data still arrives, unless input was left unread. */
  closeSockets(): void {
    for (const socket of this.sockets.keys()) socket.close();
  }

  crash(): void {
    this.up = false;
    for (const socket of this.sockets.keys()) socket.reset();
  }
}
