import { Logs } from './logs.js';
import { type Fragment, PayloadStore, previewOf } from './payloads.js';

/** Something that happened in a simulation. Network traffic is recorded when it arrives. */
export interface TraceEvent {
  /** The virtual time, in milliseconds. */
  at: number;
  /**
   * The kind of event. The list can grow.
   *
   * - Traffic: connect, accept, refuse, data, end, reset, datagram and loss.
   * - Machines and programs: start, log, signal, exit and note.
   * - Faults: crash, pause, partition, heal, cut, close, skew, powerLoss and diskFull.
   */
  kind: string;
  /** The name of the machine on which the event happened, or that sent the traffic. */
  from?: string | undefined;
  /** The name of the machine that received the traffic, or of the second machine of a fault. */
  to?: string | undefined;
  /** The size of the payload, in bytes. */
  size?: number | undefined;
  /** The number of the TCP connection. The connections of a run are numbered from 1. */
  connection?: number | undefined;
  /** For traffic, the port of the sender. */
  fromPort?: number | undefined;
  /** For traffic, the port of the receiver. */
  toPort?: number | undefined;
  /**
   * For traffic, the first 64 bytes of the payload, with a dot for each byte that is not printable ASCII. For other
   * events, the text of a note, a line of a program's output, the name of a signal, an exit code, a clock's whole
   * skew, or whether a disk is now full.
   */
  text?: string | undefined;
}

/** One direction of a TCP connection, or the path of one datagram. */
export interface Flow {
  readonly connection?: number;
  readonly fromPort: number;
  readonly toPort: number;
}

/** A period during which a machine, or the link between two machines, was impaired. */
export interface Outage {
  readonly kind: 'crash' | 'redeploy' | 'pause' | 'partition' | 'slow' | 'skew' | 'diskFull';
  readonly machines: readonly string[];
  readonly oneWay?: boolean;
  readonly latency?: number;
  readonly offset?: number;
  readonly start: number;
  /** The end is undefined while the outage lasts. */
  end?: number;
}

/** The start or the end of an outage, and how many events came before it. */
export interface OutageEdge {
  readonly outage: Outage;
  readonly at: number;
  readonly events: number;
}

/** A long trace keeps this many events from its start, and its latest two blocks, which bounds a hung run's memory. */
const FIRST_EVENTS = 400_000;
const BLOCK = 50_000;

const ofTls = new WeakSet<TraceEvent>();

/** Whether the event carries TLS records, whose size a seed does not decide. */
export function carriesTls(event: TraceEvent): boolean {
  return ofTls.has(event);
}

/** The kinds of event that are faults in themselves. Other faults are outages. */
const FAULT_EVENTS = new Set(['cut', 'close', 'powerLoss', 'skew', 'signal']);

export function isFaultEvent({ kind }: TraceEvent): boolean {
  return FAULT_EVENTS.has(kind);
}

/** The events of one run, oldest first. In a long trace, one note replaces the events that were dropped. */
export class Trace {
  readonly events: TraceEvent[] = [];
  readonly edges: OutageEdge[] = [];
  /** The number of events so far, including those that were dropped. */
  count = 0;
  /** The number of events that were dropped. */
  dropped = 0;
  readonly payloads = new PayloadStore<TraceEvent>();
  readonly logs = new Logs();
  private readonly clock: { readonly now: number };
  private connections = 0;
  private over = false;

  constructor(clock: { readonly now: number }) {
    this.clock = clock;
  }

  numberConnection(): number {
    return ++this.connections;
  }

  record(kind: string, from: string, to?: string): TraceEvent {
    this.countEvent();
    const event: TraceEvent = { at: this.clock.now, kind, from };
    if (to !== undefined) event.to = to;
    if (isFaultEvent(event)) this.payloads.markFault();
    this.events.push(event);
    return event;
  }

  recordLog(machine: string, line: string): void {
    const event = this.record('log', machine);
    event.text = line;
    this.logs.add(machine, event);
  }

  /** `payload` holds the fragments that arrived together. */
  recordTraffic(kind: string, from: string, to: string, flow: Flow, payload?: readonly Fragment[]): void {
    this.countEvent();
    const at = this.clock.now;
    const { connection, fromPort, toPort } = flow;
    if (!payload) {
      this.events.push({ at, kind, from, to, ...flow });
      return;
    }
    let size = 0;
    let isTls = false;
    for (const { bytes, exempt } of payload) {
      size += bytes.length;
      isTls ||= exempt !== undefined;
    }
    const text = previewOf(payload);
    // There are two literals because adding members to an object afterwards is slow.
    const event =
      connection === undefined
        ? { at, kind, from, to, size, fromPort, toPort, text }
        : { at, kind, from, to, size, connection, fromPort, toPort, text };
    if (isTls) ofTls.add(event);
    this.payloads.add(event, payload);
    this.events.push(event);
  }

  /** Returns how many of `events` come before the moment at which `count` had this value. */
  positionOf(count: number): number {
    if (this.dropped === 0 || count <= FIRST_EVENTS) return count;
    return Math.max(count - this.dropped, FIRST_EVENTS) + 1;
  }

  /** Starts an outage, and returns the function that ends it. */
  beginOutage(what: Omit<Outage, 'start' | 'end'>): () => void {
    const outage: Outage = { ...what, start: this.clock.now };
    const addEdge = (): void => {
      this.edges.push({ outage, at: this.clock.now, events: this.count });
      this.payloads.markFault();
    };
    addEdge();
    return () => {
      if (this.over) return;
      outage.end = this.clock.now;
      addEdge();
    };
  }

  /** Marks the run as over, so that stopping its machines does not end any outage. */
  finish(): void {
    this.over = true;
  }

  /** Counts the event that is about to be added. If it starts a third block, the oldest block is dropped. */
  private countEvent(): void {
    const beyond = this.count++ - FIRST_EVENTS;
    if (beyond < 2 * BLOCK || beyond % BLOCK !== 0) return;
    const { at } = this.events[FIRST_EVENTS] as TraceEvent;
    const replaced = this.dropped === 0 ? BLOCK : BLOCK + 1;
    this.dropped += BLOCK;
    const text = `${this.dropped} events were dropped here, because the trace is too long`;
    this.events.splice(FIRST_EVENTS, replaced, { at, kind: 'note', from: 'main', text });
  }
}
