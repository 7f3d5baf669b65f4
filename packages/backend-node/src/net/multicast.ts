import type { Socket } from 'node:dgram';
import { AnyEventError, toAnyEventError, type UdpHooks } from '@anyevent/core/backend';

type Multicast = NonNullable<Parameters<UdpHooks['bind']>[0]['multicast']>;
type Family = 'IPv4' | 'IPv6';

const familyOf = (ip: string): Family => (ip.includes(':') ? 'IPv6' : 'IPv4');

export function setUpMulticast(socket: Socket, { groups = [], interface: wanted, loopback }: Multicast): void {
  const family = familyOf(socket.address().address);
  const chosen = wanted === undefined ? undefined : findInterface(wanted, family);
  if (chosen !== undefined) socket.setMulticastInterface(chosen);
  if (loopback !== undefined) socket.setMulticastLoopback(loopback);
  for (const group of groups) {
    if (familyOf(group) !== family) {
      throw new AnyEventError('EAFNOSUPPORT', `an ${family} socket cannot join the group ${group}`);
    }
    // A group's own zone, as in 'ff02::1%eth0', names the interface too.
    const [address = group, zone] = group.split('%');
    try {
      socket.addMembership(address, zone ? findInterface(zone, family) : chosen);
    } catch (cause) {
      const { code, message } = toAnyEventError(cause);
      const reason = code === 'ENODEV' ? 'no route leads to it, so set multicast.interface' : message;
      throw new AnyEventError(code, `cannot join the group ${group}: ${reason}`, { cause });
    }
  }
}

/**
 * Returns an interface in the form that Node expects: an address for IPv4, and a zone for IPv6. If an IPv6 address has
 * no zone or an unknown one, Node silently uses the default interface.
 */
function findInterface(wanted: string, family: Family): string | undefined {
  if (wanted === '0.0.0.0' || wanted === '::') return undefined;
  const key = wanted.replace(/^.*%/, '');
  for (const [name, addresses = []] of Object.entries(process.getBuiltinModule('node:os').networkInterfaces())) {
    const own = addresses.filter((each) => each.family === family);
    const found = own.find(({ address }) => address === key.toLowerCase()) ?? (name === key ? own[0] : undefined);
    if (found) return family === 'IPv4' ? found.address : `::%${name}`;
  }
  throw new AnyEventError('ENODEV', `there is no interface ${wanted} that is up and has an ${family} address`);
}
