import { AnyEventError, type InetAddress, type Listener } from '@anyevent/core/backend';
import { covers, isV6, isWildcard, normalize } from '../network/addresses.js';
import type { Machine } from '../network/machine.js';

const FIRST_EPHEMERAL = 49_152;
const EPHEMERAL_COUNT = 16_384;

/** An address to bind, with the socket options that decide who else may bind it. */
export interface BindRequest extends InetAddress {
  /** SO_REUSEPORT: the sockets that set it divide the traffic by its source. */
  readonly shared?: boolean | undefined;
  /** SO_REUSEADDR on a UDP socket: of the sockets that set it, the newest gets the traffic. */
  readonly reuseAddress?: boolean | undefined;
  /** A socket on '::' takes no IPv4 traffic. */
  readonly ipv6Only?: boolean | undefined;
}

/** A bound address, and the receiver of its traffic. */
export interface Binding<Receiver> extends Listener {
  readonly request: BindRequest;
  readonly receiver: Receiver;
}

function receives({ host, ipv6Only }: BindRequest, destination: string): boolean {
  return covers(host, destination) && (!ipv6Only || isV6(destination) || !isV6(host));
}

function conflict(a: BindRequest, b: BindRequest): boolean {
  if ((a.shared && b.shared) || (a.reuseAddress && b.reuseAddress)) return false;
  return receives(a, b.host) || receives(b, a.host);
}

/** Linux prefers a socket on the exact address to one on a wildcard, and IPv4's wildcard to IPv6's. */
function specificity({ request: { host } }: Binding<unknown>): number {
  return isWildcard(host) ? Number(!isV6(host)) : 2;
}

/** The ports of one protocol on one machine. */
export class Ports<Receiver> {
  private readonly machine: Machine;
  private readonly bindings = new Map<number, Binding<Receiver>[]>();
  private allocated = 0;

  constructor(machine: Machine) {
    this.machine = machine;
  }

  isBound(port: number): boolean {
    return this.bindings.has(port);
  }

  /** Returns the next port that nothing is bound to. */
  ephemeral(): number {
    for (let tries = 0; tries < EPHEMERAL_COUNT; tries++) {
      const port = FIRST_EPHEMERAL + (this.allocated++ % EPHEMERAL_COUNT);
      if (!this.bindings.has(port)) return port;
    }
    throw new AnyEventError('EADDRINUSE', `${this.machine.name} has no free port`);
  }

  /** Throws the error that `bind` would throw, and binds nothing. */
  checkAvailable(at: BindRequest): void {
    const { machine } = this;
    const host = normalize(at.host);
    if (!machine.owns(host)) throw new AnyEventError('EADDRNOTAVAIL', `${host} is not an address of ${machine.name}`);
    if (this.bindings.get(at.port)?.some(({ request }) => conflict(request, { ...at, host }))) {
      throw new AnyEventError('EADDRINUSE', `port ${at.port} of ${host} is in use on ${machine.name}`);
    }
  }

  bind(at: BindRequest, receiver: Receiver): Binding<Receiver> {
    this.checkAvailable(at);
    const [host, port] = [normalize(at.host), at.port || this.ephemeral()];
    const close = (): void => this.unbind(port, binding);
    const binding: Binding<Receiver> = { address: { host, port }, request: { ...at, host }, receiver, close };
    this.bindings.set(port, [...(this.bindings.get(port) ?? []), binding]);
    return binding;
  }

  /** Returns the binding that receives a packet. The choice draws no random number, and is stable for each flow. */
  find(to: InetAddress, from: InetAddress): Binding<Receiver> | undefined {
    const matching = this.bindings.get(to.port)?.filter(({ request }) => receives(request, to.host)) ?? [];
    if (matching.length < 2) return matching[0];
    const highest = Math.max(...matching.map(specificity));
    const best = matching.filter((binding) => specificity(binding) === highest);
    if (!best.every(({ request }) => request.shared)) return best.at(-1);
    const hash = [...from.host].reduce((sum, character) => sum + character.charCodeAt(0), from.port);
    return best[hash % best.length];
  }

  private unbind(port: number, binding: Binding<Receiver>): void {
    const rest = this.bindings.get(port)?.filter((each) => each !== binding) ?? [];
    if (rest.length > 0) this.bindings.set(port, rest);
    else this.bindings.delete(port);
  }
}
