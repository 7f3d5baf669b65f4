import { AnyEventError, type Bytes, type InetAddress, type UdpHooks } from '@anyevent/core/backend';
import { seenFrom } from './addresses.js';
import type { Machine } from './machine.js';
import type { Network } from './network.js';
import type { Process } from './process.js';

/** What fits in an IPv4 packet. */
const MAX_DATAGRAM = 65_507;

/** Each datagram draws its own latency, so they overtake each other. */
function transmit(network: Network, machine: Machine, from: InetAddress, address: InetAddress, bytes: Bytes): void {
  if (bytes.length > MAX_DATAGRAM) {
    throw new AnyEventError('EMSGSIZE', `a datagram holds ${MAX_DATAGRAM} bytes at most, not ${bytes.length}`);
  }
  const { target, to, source } = network.route(machine, from.host, address);
  const lost = network.random.chance(network.settings.loss);
  network.carry(machine, target, network.drawArrival(), () => {
    const socket = lost ? undefined : target.process?.udpPorts.find(to);
    network.record(socket ? 'datagram' : 'loss', machine, target, bytes.length);
    socket?.receiver(bytes, seenFrom(socket.address.host, { host: source, port: from.port }));
  });
}

export function udpHooks(network: Network, process: Process): UdpHooks {
  return {
    bind(at, receive, bound): undefined {
      const { address, close } = process.udpPorts.bind(at, receive);
      bound.resolve({
        address,
        close,
        send(bytes, to, sent): undefined {
          transmit(network, process.machine, address, to, bytes);
          sent.resolve();
        },
      });
    },
  };
}
