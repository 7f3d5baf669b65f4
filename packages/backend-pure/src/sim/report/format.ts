import type { TraceEvent } from '../trace.js';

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
