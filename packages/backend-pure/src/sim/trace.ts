/** Something that happened on the simulated network. Traffic is recorded when it arrives. */
export interface TraceEvent {
  /** Virtual time. */
  at: number;
  /** start, crash, partition, heal, connect, accept, refuse, data, end, reset, datagram or loss. */
  kind: string;
  /** A machine's name. */
  from?: string | undefined;
  /** A machine's name. */
  to?: string | undefined;
  /** Bytes. */
  size?: number | undefined;
}

const ofTls = new WeakSet<TraceEvent>();

/** Whether the event carries TLS records, whose size a seed does not decide. */
export function carriesTls(event: TraceEvent): boolean {
  return ofTls.has(event);
}

/** The events of one run, oldest first. */
export class Trace {
  readonly events: TraceEvent[] = [];
  private readonly clock: { readonly now: number };

  constructor(clock: { readonly now: number }) {
    this.clock = clock;
  }

  record(kind: string, from: string, to?: string, size?: number): void {
    const event: TraceEvent = { at: this.clock.now, kind, from };
    if (to !== undefined) event.to = to;
    if (size !== undefined) event.size = size;
    this.events.push(event);
  }

  /** Notes that the latest event carries TLS records. */
  markTls(): void {
    ofTls.add(this.events.at(-1) as TraceEvent);
  }
}
