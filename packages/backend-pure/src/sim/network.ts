import { AnyEventError, type InetAddress } from '@anyevent/core/backend';
import { isLoopback, isV6, isWildcard, loopbackLike, machineAddress, normalize } from './addresses.js';
import { Clock, TICK } from './clock.js';
import { Machine } from './machine.js';
import type { Settings } from './options.js';
import { Random } from './random.js';
import type { TraceEvent } from './trace.js';

/** Where a packet goes, and which address it comes from. */
export interface Route {
  readonly target: Machine;
  readonly to: InetAddress;
  readonly source: string;
}

/** The machines, and the links between them. */
export class Network {
  readonly settings: Settings;
  readonly clock: Clock;
  readonly random: Random;
  readonly trace: TraceEvent[] = [];
  /** By name in lower case. */
  private readonly names = new Map<string, Machine>();
  private readonly addresses = new Map<string, Machine>();
  /** For each link that is cut, the arrivals that it holds. */
  private readonly partitions = new Map<string, (() => void)[]>();

  constructor(settings: Settings) {
    this.settings = settings;
    this.clock = new Clock(settings.maxTime);
    this.random = new Random(settings.seed, 0);
  }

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

  /** Finds the way from a socket of `machine` that is bound to `bound`. Throws as the system would if there is none. */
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

  /** When a packet that leaves now would arrive. */
  drawArrival(): number {
    const [min, max] = this.settings.latency;
    return this.clock.after(min + this.random.below((max - min) / TICK) * TICK);
  }

  /** Calls `arrive` at `at`. If the link is cut then, the trip starts again when it heals. */
  carry(from: Machine, to: Machine, at: number, arrive: () => void): void {
    const run = (): void => {
      const held = this.partitions.size > 0 ? this.partitions.get(linkBetween(from, to)) : undefined;
      if (held) held.push(() => this.carry(from, to, this.drawArrival(), arrive));
      else arrive();
    };
    this.clock.schedule({ at, run });
  }

  partition(a: Machine, b: Machine): void {
    if (this.partitions.has(linkBetween(a, b))) return;
    this.partitions.set(linkBetween(a, b), []);
    this.record('partition', a, b);
  }

  heal(a: Machine, b: Machine): void {
    const held = this.partitions.get(linkBetween(a, b));
    if (!held) return;
    this.partitions.delete(linkBetween(a, b));
    this.record('heal', a, b);
    for (const resume of held) resume();
  }

  record(kind: string, from: Machine, to?: Machine, size?: number): void {
    const event: TraceEvent = { at: this.clock.now, kind, from: from.name };
    if (to) event.to = to.name;
    if (size !== undefined) event.size = size;
    this.trace.push(event);
  }
}

function linkBetween(a: Machine, b: Machine): string {
  return a.ip < b.ip ? `${a.ip} ${b.ip}` : `${b.ip} ${a.ip}`;
}
