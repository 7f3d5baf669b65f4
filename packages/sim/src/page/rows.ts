import { messageOf } from '../report/failure.js';
import { formatCount, formatTime } from '../report/format.js';
import type { Message } from '../report/messages.js';
import { clip, decodeBytes, escapeBytes, printable } from '../report/text.js';
import { type Entry, endsDowntime, timelineOf } from '../report/timeline.js';
import type { Run } from '../run.js';
import { KEPT_BYTES } from '../trace/payloads.js';
import { carriesTls, type Outage } from '../trace/trace.js';
import type { Band, Model, Row } from './viewer/model.js';

// biome-ignore lint/suspicious/noControlCharactersInRegex: text has no control characters but tabs and line ends
const BINARY = /[\0-\x08\x0b\x0c\x0e-\x1f\x7f]/;
const HEADLINE_SEARCHED = 200;
const MAX_IDENTIFIERS = 3;

function describeArrival({ first, last, fragments, size, bytes, missing, dropped }: Message): string {
  const facts = [
    fragments > 1 && `It arrived in ${fragments} fragments, the first at ${formatTime(first.at)}.`,
    missing > 0 && `${formatCount(missing, 'more byte')} had been sent, but did not arrive.`,
    dropped && 'The payload was dropped to save memory.',
    size > bytes.length && !carriesTls(last) && `Only the first ${bytes.length} bytes are shown.`,
  ];
  return facts.filter(Boolean).join(' ');
}

function showPayload({ bytes, summary }: Message): string {
  if (BINARY.test(bytes)) return escapeBytes(bytes);
  return decodeBytes(bytes)
    .split(summary ? /\r?\n/ : /\n/)
    .map(printable)
    .join('\n');
}

/** Returns what the page shows for a selected row, or '' if the row's own text says it all. */
function detailOf({ event, message, text }: Entry): string {
  if (!message) {
    const whole = event.kind === 'log' || event.kind === 'note' ? printable(clip(event.text ?? '', KEPT_BYTES)) : text;
    return whole === text ? '' : whole;
  }
  const { bytes, summary } = message;
  // The raw form of a binary protocol is hard to read, so its whole summary comes first.
  const parts = [
    describeArrival(message),
    summary && BINARY.test(bytes) && printable(decodeBytes(summary)),
    showPayload(message),
  ];
  return parts.filter(Boolean).join('\n\n');
}

function describeOmissions({ trace }: Run, timeline: readonly Entry[]): string[] {
  const payloads = timeline.filter(({ message }) => message?.dropped).length;
  const omissions = [
    trace.dropped > 0 && `${formatCount(trace.dropped, 'event')} in the middle of the run were dropped.`,
    payloads > 0 && `The payloads of ${formatCount(payloads, 'packet')} were dropped, except for their first 64 bytes.`,
    trace.logs.shortened > 0 && `The ends of ${formatCount(trace.logs.shortened, 'old log line')} were dropped.`,
  ];
  return omissions.filter((omission) => omission !== false);
}

/** Returns the words of the failure that look like ids, such as "order-17", and that other rows mention too. */
function findIdentifiers(rows: readonly Row[]): string[] {
  const failure = rows.find(([, kind]) => kind === 'failure');
  const words = failure?.[5].slice(0, HEADLINE_SEARCHED).match(/\w[\w:.@-]*\w/g) ?? [];
  const candidates = new Set(words.filter((word) => word.length > 3 && /[\d:@_]/.test(word)));
  const isMentioned = (word: string): boolean => rows.some((row) => row !== failure && row[5].includes(word));
  return [...candidates].filter(isMentioned).slice(0, MAX_IDENTIFIERS);
}

/** Turns the timeline of a run into the data that the viewer draws. */
export function modelOf(run: Run): Model {
  const machines = run.machines.map(({ name }) => name);
  const lanes = new Map<string | undefined, number>(machines.map((name, index) => [name, index]));
  const timeline = timelineOf(run);
  const rows: Row[] = [];
  const faults: number[] = [];
  const routine: number[] = [];
  const bands = new Map<Outage, Band>();

  for (const entry of timeline) {
    const { event, outage } = entry;
    const { at, kind, connection = 0, fromPort, toPort = 0 } = event;
    const [from = 0, to = 0] = [lanes.get(event.from), lanes.get(event.to ?? event.from)];
    const band = outage && bands.get(outage);
    if (band) band.last = rows.length;
    else if (outage) bands.set(outage, { kind, from, to, first: rows.length, last: Number.MAX_SAFE_INTEGER });
    if (endsDowntime(entry)) continue;
    if (entry.isRoutine) routine.push(rows.length);
    if (entry.isFault) faults.push(rows.length);

    let { label, text } = entry;
    if (kind === 'failure') [text = ''] = messageOf(run.failure?.error).split('\n', 1).map(printable);
    else if (kind === 'loss') label = `lost ${label}`;
    else if (kind === 'datagram') label = `datagram ${label}`;
    else if (outage?.oneWay && !band) label = from < to ? 'partition →' : '← partition';
    if (fromPort === undefined) rows.push([at, kind, from, to, label, text, detailOf(entry)]);
    else rows.push([at, kind, from, to, label, text, detailOf(entry), connection, fromPort, toPort]);
  }
  return {
    machines,
    rows,
    faults,
    routine,
    identifiers: findIdentifiers(rows),
    bands: [...bands.values()],
    end: run.now || 1,
    omissions: describeOmissions(run, timeline),
  };
}
