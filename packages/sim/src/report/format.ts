import { carriesTls, type TraceEvent } from '../trace/trace.js';
import { clip, printable } from './text.js';

const TEXT_SHOWN = 120;

export function formatTime(at: number): string {
  return `${Number(at.toFixed(3))} ms`;
}

export function formatCount(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}

/** Returns the kind of an event, and the size of its payload. */
export function formatKind({ kind, size }: TraceEvent): string {
  return size === undefined ? kind : `${kind}, ${formatCount(size, 'byte')}`;
}

/** Returns the machines of an event, with the ports and the connection's number for traffic. */
function formatEnds({ from, to, connection, fromPort, toPort }: TraceEvent): string {
  if (fromPort === undefined) return to === undefined ? `${from}` : `${from} -> ${to}`;
  return `${from}:${fromPort} -> ${to}:${toPort}${connection === undefined ? '' : ` #${connection}`}`;
}

/** Returns one line. `kind` and `text` replace the event's own. */
export function formatEvent(
  event: TraceEvent,
  kind = formatKind(event),
  text = carriesTls(event) ? '(TLS)' : event.text,
): string {
  const line = `${formatTime(event.at).padStart(12)}  ${formatEnds(event)}: ${kind}`;
  if (event.kind === 'note') return `${line} ${JSON.stringify(event.text)}`;
  return text ? `${line}  ${clip(printable(text), TEXT_SHOWN)}` : line;
}
