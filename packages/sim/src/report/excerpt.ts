// The cause of a failure is often long before it, so its message shows the events around each fault as well as the last ones.
import { formatEvent } from './format.js';
import { type Entry, endsDowntime } from './timeline.js';

const LAST_ENTRIES = 12;
const ENTRIES_BEFORE = 6;
const ENTRIES_AFTER = 6;
/** A run with more faults shows half of this number from its start, and half from its end. */
const MAX_FAULTS = 8;

/** Whether `entry` happened on the machine of a fault, or on or between its two machines. */
function involves({ event }: Entry, { event: fault }: Entry): boolean {
  const ends = [event.from, event.to ?? event.from];
  if (fault.to === undefined) return ends.includes(fault.from);
  return ends.every((name) => name === fault.from || name === fault.to);
}

/** Whether an entry is a further line of a stack or an object. One printed error would otherwise fill a whole window. */
function continuesLog(entries: readonly Entry[], index: number): boolean {
  const [previous, event] = [entries[index - 1]?.event, entries[index]?.event];
  if (event?.kind !== 'log' || previous?.kind !== 'log') return false;
  return event.from === previous.from && event.at === previous.at && /^[\s\]}]/.test(event.text ?? '');
}

/** Returns the ascending indexes of the entry at `center` and of its nearest neighbours that involve its machines. */
function windowAround(entries: readonly Entry[], center: number): number[] {
  const collect = (step: number, count: number): number[] => {
    const found: number[] = [];
    for (let index = center + step; entries[index] && found.length < count; index += step) {
      const entry = entries[index] as Entry;
      if (entry.isRoutine || continuesLog(entries, index)) continue;
      if (involves(entry, entries[center] as Entry)) found.push(index);
    }
    return found;
  };
  return [...collect(-1, ENTRIES_BEFORE).reverse(), center, ...collect(1, ENTRIES_AFTER)];
}

/** Returns the index at which the fault at `start` ends, or -1. A machine that was down recovers when it starts. */
function recoveryOf(entries: readonly Entry[], start: number): number {
  const { outage, event: fault } = entries[start] as Entry;
  if (!outage) return -1;
  const isDown = outage.kind === 'crash' || outage.kind === 'redeploy';
  return entries.findIndex(
    (entry, index) =>
      index > start &&
      (isDown ? entry.event.kind === 'start' && entry.event.from === fault.from : entry.outage === outage),
  );
}

function formatEntry({ event, label, text, message, isFault }: Entry): string {
  const parts = message && message.fragments > 1 ? ` in ${message.fragments} parts` : '';
  const line = formatEvent(event, message ? `${event.kind}, ${label}${parts}` : label, text);
  return isFault ? `>${line.replace(/^ /, '')}` : line;
}

/** Returns a heading and the lines that show the timeline up to its failure, or nothing if it is empty. */
export function excerptOf(timeline: readonly Entry[]): string[] {
  const end = timeline.findIndex(({ event }) => event.kind === 'failure');
  const entries = timeline.slice(0, end).filter((entry) => !endsDowntime(entry));
  if (entries.length === 0) return [];
  const indexes = [...entries.keys()];
  const faults = indexes.filter((index) => entries[index]?.isFault);
  const chosen =
    faults.length > MAX_FAULTS ? [...faults.slice(0, MAX_FAULTS / 2), ...faults.slice(-MAX_FAULTS / 2)] : faults;
  const recoveries = chosen.map((index) => recoveryOf(entries, index)).filter((index) => index >= 0);
  const windows = [...chosen, ...recoveries].map((index) => windowAround(entries, index));
  windows.push(indexes.filter((index) => !continuesLog(entries, index)).slice(-LAST_ENTRIES));

  const share = chosen.length < faults.length ? `${chosen.length} of its ${faults.length} faults` : 'each fault';
  const lines = [faults.length > 0 ? `The events around ${share} (>), and its last events:` : 'Its last events:'];
  let previous: number | undefined;
  for (const index of [...new Set(windows.flat())].sort((a, b) => a - b)) {
    const from = previous ?? index;
    const isBetweenWindows = !windows.some((window) => window.includes(from) && window.includes(index));
    const skipped = isBetweenWindows ? index - from - 1 : 0;
    // A single event takes no more room than the line that would count it.
    if (skipped === 1) lines.push(formatEntry(entries[from + 1] as Entry));
    else if (skipped > 1) lines.push(`${'…'.padStart(12)}  ${skipped} other events`);
    lines.push(formatEntry(entries[index] as Entry));
    previous = index;
  }
  return lines;
}
