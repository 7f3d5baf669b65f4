import { carriesTls, type TraceEvent } from '../trace/trace.js';

export function formatTime(at: number): string {
  return `${Number(at.toFixed(3))} ms`;
}

export function formatCount(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}

/** What happened, without where or when. */
export function formatKind({ kind, size }: TraceEvent): string {
  return size === undefined ? kind : `${kind}, ${formatCount(size, 'byte')}`;
}

const ESCAPES: Readonly<Record<string, string>> = { '\r': '\\r', '\n': '\\n', '\t': '\\t', '\\': '\\\\' };

/** The start of a payload of `size` bytes, one character for each, in printable ASCII. */
export function formatPayload(head: string, size = 0): string {
  const text = head.replace(
    /[^ -~]|\\/g,
    (byte) => ESCAPES[byte] ?? `\\x${byte.charCodeAt(0).toString(16).padStart(2, '0')}`,
  );
  return size > head.length ? `${text}…` : text;
}

/** One line. `head` is the start of its payload. */
export function formatEvent(event: TraceEvent, head?: string): string {
  const { at, kind, from, to, size, connection, fromPort, toPort, text } = event;
  const ends = fromPort === undefined ? [from, to] : [`${from}:${fromPort}`, `${to}:${toPort}`];
  const where =
    (to === undefined ? `${from}` : ends.join(' -> ')) + (connection === undefined ? '' : ` #${connection}`);
  const line = `${formatTime(at).padStart(12)}  ${where}: ${formatKind(event)}`;
  if (kind === 'skew' || kind === 'diskFull') return `${line} ${text}`;
  if (kind === 'note') return `${line} ${JSON.stringify(text)}`;
  if (carriesTls(event)) return `${line} of TLS`;
  return head ? `${line}  ${formatPayload(head, size)}` : line;
}
