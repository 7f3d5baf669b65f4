// The timeline is a run as a person reads it. Both the failure's message and the page are made from it.
import type { Run } from '../run.js';
import { carriesTls, isFaultEvent, type Outage, type TraceEvent } from '../trace/trace.js';
import { formatCount, formatTime } from './format.js';
import { type Message, messagesOf } from './messages.js';
import { clip, decodeBytes, escapeBytes, printable, summariseLog } from './text.js';

const MAX_TEXT = 300;
/** A longer log line is not parsed as JSON. */
const MAX_PARSED = 64 * 1024;

/** One line of the timeline. Besides the kinds of event and outage, `kind` can be 'recover' or 'failure'. */
export interface Entry {
  /** The event itself, or one that stands for the start or end of an outage, or for the failure. */
  readonly event: TraceEvent;
  readonly label: string;
  /** One printable line. */
  readonly text: string;
  readonly isFault?: boolean;
  /** Whether the entry only opens a connection, or closes one as a consequence of an earlier entry. */
  readonly isRoutine?: boolean;
  readonly message?: Message;
  /** The outage that begins or ends here. */
  readonly outage?: Outage;
}

/** These events only repeat what the entries of an outage say. */
const OUTAGE_EVENTS = new Set(['crash', 'pause', 'partition', 'heal', 'diskFull']);

const RECOVERIES: Readonly<Record<Outage['kind'], string>> = {
  crash: 'up',
  redeploy: 'redeployed',
  pause: 'resume',
  partition: 'heal',
  slow: 'fast again',
  skew: 'skew ends',
  diskFull: 'disk has room',
};

function describeOutage({ kind, machines: [a, b], oneWay, latency = 0, offset = 0, start, end }: Outage): string {
  const length = end === undefined ? 'from now on' : `for ${formatTime(end - start)}`;
  switch (kind) {
    case 'crash':
      return `${a} is down ${length}`;
    case 'redeploy':
      return `${a} is told to stop, for a redeploy${end === undefined ? '' : ` that takes ${formatTime(end - start)}`}`;
    case 'pause':
      return `${a} runs no code ${length}`;
    case 'diskFull':
      return `the disk of ${a} is full ${length}`;
    case 'skew':
      return `the clock of ${a} is moved by ${formatTime(offset)} ${length}`;
    case 'slow':
      return `packets between ${a} and ${b} take ${formatTime(latency)} more, ${length}`;
    case 'partition':
      return `packets ${oneWay ? `from ${a} to ${b}` : `between ${a} and ${b}`} are held ${length}`;
  }
}

function describeEvent({ kind, from, to, text = '' }: TraceEvent): string {
  if (kind === 'cut') return `connections between ${from} and ${to} are reset`;
  if (kind === 'close') return `connections between ${from} and ${to} are closed`;
  if (kind === 'powerLoss') return `${from} may lose what it has not synced`;
  if (kind === 'signal') return `${from} gets ${text}`;
  if (kind === 'exit') return `${from} ${text.startsWith('SIG') ? 'is killed by' : 'exits with code'} ${text}`;
  if (kind === 'skew') return `the clock of ${from} is now off by ${text}`;
  return printable(clip(kind === 'log' && text.length <= MAX_PARSED ? summariseLog(text) : text, MAX_TEXT));
}

function describeMessage({ last, bytes, size, summary }: Message): string {
  if (carriesTls(last)) return '(TLS)';
  const whole = summary ? decodeBytes(summary) : bytes;
  const start = whole.slice(0, MAX_TEXT);
  const text = summary ? printable(start) : escapeBytes(start);
  return whole.length > MAX_TEXT || size > bytes.length ? `${text}…` : text;
}

function messageEntry(message: Message): Entry {
  const { last: event, size, missing } = message;
  const label = missing > 0 ? `only ${size} of ${size + missing} bytes` : formatCount(size, 'byte');
  return { event, label, text: describeMessage(message), message };
}

function outageEntry(outage: Outage, at: number, begins: boolean): Entry {
  const { kind, machines } = outage;
  const event = { at, kind: begins ? kind : 'recover', from: machines[0], to: machines[1] };
  if (begins) return { event, label: kind, text: describeOutage(outage), outage, isFault: true };
  return { event, label: RECOVERIES[kind], text: '', outage };
}

/** Returns a function for `Entry.isRoutine`, which must be called for every event, in order. */
function routineChecker(): (event: TraceEvent) => boolean {
  const ended = new Set<number>();
  /** For each machine, the newest connection at the time of its last exit. */
  const newestAtExit = new Map<string | undefined, number>();
  let newest = 0;
  return ({ kind, from, connection = 0 }) => {
    newest = Math.max(newest, connection);
    if (kind === 'exit') newestAtExit.set(from, newest);
    if (kind !== 'end') return kind === 'connect' || kind === 'accept';
    const isAnswer = ended.has(connection);
    ended.add(connection);
    return isAnswer || connection <= (newestAtExit.get(from) ?? 0);
  };
}

/** Puts a run's messages, its other events, the edges of its outages and its failure into one order. */
export function timelineOf({ trace, failure }: Run): Entry[] {
  const messages = messagesOf(trace);
  const entries: Entry[] = [];
  const begun = new Set<Outage>();
  const checkRoutine = routineChecker();
  let nextEdge = 0;

  function addEdges(position: number, until = Infinity): void {
    for (let edge = trace.edges[nextEdge]; edge; edge = trace.edges[++nextEdge]) {
      if (trace.positionOf(edge.events) > position || edge.at > until) return;
      entries.push(outageEntry(edge.outage, edge.at, !begun.has(edge.outage)));
      begun.add(edge.outage);
    }
  }

  function addEvent(event: TraceEvent): void {
    const isRoutine = checkRoutine(event);
    if (event.size !== undefined) {
      for (const message of messages.get(event) ?? []) entries.push(messageEntry(message));
    } else if (!OUTAGE_EVENTS.has(event.kind)) {
      entries.push({ event, label: event.kind, text: describeEvent(event), isFault: isFaultEvent(event), isRoutine });
    }
  }

  for (let position = 0; position <= trace.events.length; position++) {
    if (failure && trace.positionOf(failure.events) === position) {
      addEdges(position, failure.at);
      entries.push({ event: { at: failure.at, kind: 'failure', from: failure.machine }, label: 'failure', text: '' });
    }
    addEdges(position);
    const event = trace.events[position];
    if (event) addEvent(event);
  }
  return markEachFaultOnce(entries);
}

/** One fault can make several entries at one instant. A power loss, for example, is also a crash. */
function markEachFaultOnce(entries: readonly Entry[]): Entry[] {
  return entries.map((entry, index) => {
    const previous = entries[index - 1];
    if (!entry.isFault || !previous || !(previous.isFault || previous.outage)) return entry;
    const [a, b] = [previous.event, entry.event];
    const isSameFault = a.at === b.at && a.from === b.from && !(previous.outage && entry.outage);
    return isSameFault ? { ...entry, isFault: false } : entry;
  });
}

/** Whether an entry only ends a crash or a redeploy. The machine's `start` event says that better. */
export function endsDowntime({ event, outage }: Entry): boolean {
  return event.kind === 'recover' && (outage?.kind === 'crash' || outage?.kind === 'redeploy');
}
