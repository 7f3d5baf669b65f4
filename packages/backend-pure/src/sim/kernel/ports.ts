import { AnyEventError, type InetAddress, type Listener } from '@anyevent/core/backend';
import { covers, normalize } from '../network/addresses.js';
import type { Machine } from '../network/machine.js';

const FIRST_EPHEMERAL = 49_152;
const EPHEMERAL_COUNT = 16_384;

/** A bound address, and what takes its traffic. */
export interface Binding<Receiver> extends Listener {
  readonly receiver: Receiver;
}

/** The ports of one protocol on one machine. */
export class Ports<Receiver> {
  private readonly machine: Machine;
  private readonly bindings = new Map<number, Binding<Receiver>[]>();
  private handedOut = 0;

  constructor(machine: Machine) {
    this.machine = machine;
  }

  /** The next port that nothing is bound to. */
  ephemeral(): number {
    for (let tries = 0; tries < EPHEMERAL_COUNT; tries++) {
      const port = FIRST_EPHEMERAL + (this.handedOut++ % EPHEMERAL_COUNT);
      if (!this.bindings.has(port)) return port;
    }
    throw new AnyEventError('EADDRINUSE', `${this.machine.name} has no free port`);
  }

  bind(at: InetAddress, receiver: Receiver): Binding<Receiver> {
    const host = normalize(at.host);
    this.machine.checkOwns(host);
    const port = at.port || this.ephemeral();
    const others = this.bindings.get(port) ?? [];
    if (others.some(({ address }) => covers(address.host, host) || covers(host, address.host))) {
      throw new AnyEventError('EADDRINUSE', `port ${port} of ${host} is in use on ${this.machine.name}`);
    }
    const binding: Binding<Receiver> = { address: { host, port }, receiver, close: () => this.unbind(port, binding) };
    this.bindings.set(port, [...others, binding]);
    return binding;
  }

  find({ host, port }: InetAddress): Binding<Receiver> | undefined {
    return this.bindings.get(port)?.find(({ address }) => covers(address.host, host));
  }

  private unbind(port: number, binding: Binding<Receiver>): void {
    const rest = this.bindings.get(port)?.filter((each) => each !== binding) ?? [];
    if (rest.length > 0) this.bindings.set(port, rest);
    else this.bindings.delete(port);
  }
}
