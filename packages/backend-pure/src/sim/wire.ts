import type { Bytes } from '@anyevent/core/backend';
import type { Machine } from './machine.js';
import type { Network } from './network.js';

/** What travels on a TCP connection. A `window` says how many more bytes the reader has taken. */
export type Segment =
  | { readonly kind: 'data'; readonly bytes: Bytes }
  | { readonly kind: 'window'; readonly size: number }
  | { readonly kind: 'connect' | 'accept' | 'refuse' | 'end' | 'reset' };

interface Parcel {
  readonly segment: Segment;
  readonly at: number;
  next: Parcel | undefined;
}

/** One direction of a TCP connection. Segments arrive in order, each in a step of its own, so that cuts are felt. */
export class Wire {
  private readonly network: Network;
  private readonly from: Machine;
  private readonly to: Machine;
  private readonly deliver: (segment: Segment) => void;
  private first: Parcel | undefined;
  private last: Parcel | undefined;

  constructor(network: Network, from: Machine, to: Machine, deliver: (segment: Segment) => void) {
    this.network = network;
    this.from = from;
    this.to = to;
    this.deliver = deliver;
  }

  send(segment: Segment): void {
    const parcel = { segment, at: this.network.drawArrival(), next: undefined };
    if (this.last) this.last.next = parcel;
    else this.dispatch(parcel);
    this.last = parcel;
  }

  /** Sends a copy of `bytes`, cut at random. */
  sendData(bytes: Uint8Array): void {
    for (let start = 0; start < bytes.length; ) {
      const end = start + this.drawLength(bytes.length - start);
      this.send({ kind: 'data', bytes: new Uint8Array(bytes.subarray(start, end)) });
      start = end;
    }
  }

  /** Loses what is under way, from a random point on: after a reset nobody sends a lost packet again. */
  loseTail(): void {
    const parcels: Parcel[] = [];
    for (let parcel = this.first; parcel; parcel = parcel.next) parcels.push(parcel);
    const kept = this.network.random.below(parcels.length + 1);
    this.last = parcels[kept - 1];
    if (this.last) this.last.next = undefined;
    else this.clear();
  }

  clear(): void {
    this.first = undefined;
    this.last = undefined;
  }

  /** Parsers go wrong in a frame's header and in its terminator, so cuts near either end are favoured. */
  private drawLength(left: number): number {
    const { random, settings } = this.network;
    if (!settings.fragment || left === 1 || random.chance(0.4)) return left;
    const near = 1 + random.below(Math.min(left - 1, 4));
    if (random.chance(0.5)) return 1 + random.below(left - 1);
    return random.chance(0.5) ? near : left - near;
  }

  private dispatch(parcel: Parcel): void {
    const { network } = this;
    this.first = parcel;
    network.carry(this.from, this.to, parcel.at, () => this.first === parcel && this.arrive(parcel));
  }

  private arrive(parcel: Parcel): void {
    const { clock, random, settings } = this.network;
    const { kind } = parcel.segment;
    const segments = [parcel.segment];
    let rest = parcel.next;
    // Data that has caught up may arrive in one piece.
    const joins = kind === 'data' && settings.fragment;
    for (; joins && rest?.segment.kind === 'data' && rest.at <= clock.now && random.chance(0.5); rest = rest.next) {
      segments.push(rest.segment);
    }
    if (rest) this.dispatch(rest);
    else this.clear();
    const size = segments.reduce((sum, each) => sum + (each.kind === 'data' ? each.bytes.length : 0), 0);
    if (kind !== 'window') this.network.record(kind, this.from, this.to, size || undefined);
    for (const segment of segments) this.deliver(segment);
  }
}
