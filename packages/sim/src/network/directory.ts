import { AnyEventError, type InetAddress } from '@anyevent/core/backend';
import { isLoopback, isV6, isWildcard, loopbackLike, machineAddress, normalize } from './addresses.js';
import { Machine } from './machine.js';

/** Where a packet goes, and which address it comes from. */
export interface Route {
  readonly target: Machine;
  readonly to: InetAddress;
  readonly source: string;
}

/** The machines of a run, by name and by address. */
export class Directory {
  /** The keys are names in lower case. */
  private readonly names = new Map<string, Machine>();
  private readonly addresses = new Map<string, Machine>();

  /** The machines, in the order in which they were added. */
  get machines(): Machine[] {
    return [...this.names.values()];
  }

  add(name: string): Machine {
    const machine = new Machine(name, machineAddress(this.names.size));
    this.names.set(name.toLowerCase(), machine);
    this.addresses.set(machine.ip, machine);
    return machine;
  }

  named(name: string): Machine | undefined {
    return this.names.get(name.toLowerCase());
  }

  at(ip: string): Machine | undefined {
    return this.addresses.get(ip);
  }

  /**
   * Returns the route from a socket of `machine` that is bound to `bound`. Throws the system's error if there is none.
   */
  route(machine: Machine, bound: string, address: InetAddress): Route {
    const wanted = normalize(address.host);
    const host = isWildcard(wanted) ? loopbackLike(wanted) : wanted;
    const target = machine.owns(host) ? machine : this.at(host);
    if (!target) throw new AnyEventError('EHOSTUNREACH', `no simulated machine has the address ${host}`);
    if (isLoopback(bound) && target !== machine) {
      throw new AnyEventError('EINVAL', `a socket bound to ${bound} cannot reach ${target.name}: bind it to 0.0.0.0`);
    }
    const chosen = !isWildcard(bound) && isV6(bound) === isV6(host);
    const source = chosen ? bound : isLoopback(host) ? loopbackLike(host) : machine.ip;
    return { target, to: { host, port: address.port }, source };
  }
}
