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

export function formatTime(at: number): string {
  return `${Number(at.toFixed(3))} ms`;
}

/** What happened, without where or when. */
export function formatKind({ kind, size }: TraceEvent): string {
  return size === undefined ? kind : `${kind}, ${size} ${size === 1 ? 'byte' : 'bytes'}`;
}

export function formatEvent(event: TraceEvent): string {
  const where = event.to === undefined ? event.from : `${event.from} -> ${event.to}`;
  return `${formatTime(event.at).padStart(12)}  ${where}: ${formatKind(event)}`;
}
