import type { Bytes } from '@anyevent/core/backend';
import { installed } from '../machine/extension.js';
import type { Fragment } from '../trace/payloads.js';
import type { Link } from './links.js';
import { type Piece, TlsRecords } from './tls-records.js';

/** A unit of traffic on a TCP connection. A `window` segment reports how many more bytes the reader has consumed. */
export type Segment =
  | Data
  | { readonly kind: 'window'; readonly size: number }
  | { readonly kind: 'connect' | 'accept' | 'refuse' | 'end' | 'reset' };

interface Data extends Fragment {
  readonly kind: 'data';
  readonly bytes: Bytes;
}

/** A node in the linked list of segments in flight. */
interface InFlightSegment {
  readonly segment: Segment;
  readonly at: number;
  next: InFlightSegment | undefined;
}

/** Up to this length, a loop costs less than a view to copy from. */
const SHORT = 64;

function copyOf(bytes: Uint8Array, start: number, end: number): Bytes {
  if (end - start > SHORT) return new Uint8Array(bytes.subarray(start, end));
  const copy = new Uint8Array(end - start);
  for (let at = start; at < end; at++) copy[at - start] = bytes[at] as number;
  return copy;
}

/**
 * One direction of a TCP connection. Segments arrive in order, each in its own step, so the reader sees the fragments
 * of a write.
 */
export class Wire {
  private readonly link: Link;
  private readonly deliver: (segment: Segment) => void;
  /** TLS is available only with an extension. */
  private readonly records = installed.extension && new TlsRecords();
  private first: InFlightSegment | undefined;
  private last: InFlightSegment | undefined;
  private onLostData: (() => void) | undefined;

  constructor(link: Link, deliver: (segment: Segment) => void) {
    this.link = link;
    this.deliver = deliver;
  }

  send(segment: Segment): void {
    const packet = { segment, at: this.link.drawArrival(), next: undefined };
    if (this.last) this.last.next = packet;
    else this.dispatch(packet);
    this.last = packet;
  }

  /** Sends a copy of `bytes` in random fragments, and returns the room that they take in the window. */
  sendData(bytes: Uint8Array): number {
    const pieces = this.records?.split(bytes);
    if (pieces) return this.sendTls(bytes, pieces);
    for (let start = 0; start < bytes.length; ) {
      const end = start + this.drawLength(bytes.length - start);
      this.send({ kind: 'data', bytes: copyOf(bytes, start, end), offset: start, total: bytes.length });
      start = end;
    }
    return bytes.length;
  }

  /** Drops the segments in flight from a random point on, because nothing is retransmitted after a reset. */
  dropInFlightTail(): void {
    const packets: InFlightSegment[] = [];
    for (let packet = this.first; packet; packet = packet.next) packets.push(packet);
    const kept = this.link.random.below(packets.length + 1);
    this.last = packets[kept - 1];
    if (this.last) this.last.next = undefined;
    else this.clear();
  }

  /** Delivers a segment to the receiver at once, ahead of all that is under way. */
  deliverNow(kind: 'accept' | 'end' | 'reset'): void {
    this.link.record(kind);
    this.deliver({ kind });
  }

  /** Loses what is under way, and all that is sent later. `onData` is called when later data would have arrived. */
  disconnect(onData: () => void): void {
    this.clear();
    this.onLostData = onData;
  }

  clear(): void {
    this.first = undefined;
    this.last = undefined;
  }

  private sendTls(bytes: Uint8Array, pieces: readonly Piece[]): number {
    const { random, conditions } = this.link;
    let [start, end, exempt, room] = [0, 0, 0, 0];
    for (const piece of pieces) {
      end += piece.size;
      if (piece.exempt) exempt += piece.size;
      else room += piece.size;
      if (end < bytes.length && !(conditions.fragment && random.chance(0.25))) continue;
      this.send({ kind: 'data', bytes: copyOf(bytes, start, end), offset: start, total: bytes.length, exempt });
      [start, exempt] = [end, 0];
    }
    return room;
  }

  /** Parsers tend to fail in a frame's header and terminator, so splits near either end are more likely. */
  private drawLength(left: number): number {
    const { random, conditions } = this.link;
    if (!conditions.fragment || left === 1 || random.chance(0.4)) return left;
    const near = 1 + random.below(Math.min(left - 1, 4));
    if (random.chance(0.5)) return 1 + random.below(left - 1);
    return random.chance(0.5) ? near : left - near;
  }

  private dispatch(packet: InFlightSegment): void {
    this.first = packet;
    this.link.carry(packet.at, () => this.first === packet && this.arrive(packet));
  }

  private arrive(packet: InFlightSegment): void {
    const { segment } = packet;
    if (this.onLostData) {
      this.continueWith(packet.next);
      if (segment.kind === 'data') this.onLostData();
    } else if (segment.kind === 'data') {
      this.arriveWithData(segment, packet.next);
    } else {
      this.continueWith(packet.next);
      if (segment.kind !== 'window') this.link.record(segment.kind);
      this.deliver(segment);
    }
  }

  /** Later data that is also due may be joined with `first` into one piece. */
  private arriveWithData(first: Data, next: InFlightSegment | undefined): void {
    const { link } = this;
    const now = link.now();
    const segments = [first];
    let rest = next;
    while (link.conditions.fragment && rest?.segment.kind === 'data' && rest.at <= now && link.random.chance(0.5)) {
      segments.push(rest.segment);
      rest = rest.next;
    }
    this.continueWith(rest);
    link.record('data', segments);
    for (const segment of segments) this.deliver(segment);
  }

  private continueWith(rest: InFlightSegment | undefined): void {
    if (rest) this.dispatch(rest);
    else this.clear();
  }
}
