import { AnyEventError, type Bytes, type InetAddress, type UdpHooks } from '@anyevent/core/backend';
import { seenFrom } from '../network/addresses.js';
import type { Machine } from '../network/machine.js';
import type { Kernel, Network } from './kernel.js';

/** The largest payload that fits in an IPv4 packet. */
const MAX_DATAGRAM = 65_507;

/** Each datagram draws its own latency, so datagrams can overtake each other. */
function transmit(network: Network, machine: Machine, from: InetAddress, address: InetAddress, bytes: Bytes): void {
  if (bytes.length > MAX_DATAGRAM) {
    throw new AnyEventError('EMSGSIZE', `a datagram holds ${MAX_DATAGRAM} bytes at most, not ${bytes.length}`);
  }
  const { target, to, source } = network.directory.route(machine, from.host, address);
  const link = network.links.between(machine, target, { fromPort: from.port, toPort: to.port });
  const origin = { host: source, port: from.port };
  const lost = link.random.chance(link.conditions.loss);
  link.carry(link.drawArrival(), () => {
    const socket = lost ? undefined : network.kernelOf(target)?.udpPorts.find(to, origin);
    link.record(socket ? 'datagram' : 'loss', [{ bytes, offset: 0, total: bytes.length }]);
    socket?.receiver(bytes, seenFrom(socket.address.host, origin));
  });
}

export function udpHooks(network: Network, kernel: Kernel): UdpHooks {
  const bind: UdpHooks['bind'] = (at, receive, bound) => {
    const { address, close } = kernel.udpPorts.bind(at, receive);
    bound.resolve({
      address,
      close,
      send(bytes, to, sent): undefined {
        if (kernel.up) transmit(network, kernel.machine, address, to, bytes);
        sent.resolve();
      },
    });
    return undefined;
  };
  // Every machine is one hop away, so any TTL reaches it.
  bind.honours = ['reuseAddress', 'ttl'];
  return { bind };
}
