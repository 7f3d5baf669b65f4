import { type Incident, isAssertion } from '../machine/oversights.js';
import { formatEvent, formatTime } from '../report/format.js';
import { framesOf } from '../report/stack.js';
import type { Run } from '../run.js';
import { carriesTls, type TraceEvent } from '../trace/trace.js';

const PLACE = /([^\s(]+:\d+:\d+)\)?$/;

/** The first stack frame outside Node. An assertion library's own frames are the same for every assertion. */
function placeOf(error: unknown): string | undefined {
  const places = framesOf(error)
    .map((frame) => PLACE.exec(frame)?.[1])
    .filter((place) => place !== undefined && !place.startsWith('node:'));
  return (isAssertion(error) && places.find((place) => !place?.includes('node_modules'))) || places[0];
}

/** Equal for two failures if they are the same one. Messages may differ, as they often hold counts and times. */
export function fingerprint({ error, machine }: Incident): string {
  const { name, code } = Object(error) as { name?: unknown; code?: unknown };
  const what = [name ?? typeof error, code].filter((part) => typeof part === 'string' || typeof part === 'number');
  const place = placeOf(error);
  return what.join(' ') + (machine === undefined ? '' : ` on ${machine}`) + (place ? `, from ${place}` : '');
}

const COMPARED = ['at', 'kind', 'from', 'to', 'connection', 'fromPort', 'toPort'] as const;

/** Payloads may hold real randomness without harm, so only a note's text counts. */
function isSameEvent(a: TraceEvent, b: TraceEvent): boolean {
  const sameSize = a.size === b.size || (carriesTls(a) && carriesTls(b));
  return COMPARED.every((key) => a[key] === b[key]) && sameSize && (a.kind !== 'note' || a.text === b.text);
}

function describeEnd({ now, failure }: Run): string {
  return `${formatTime(now).padStart(12)}  ${failure ? `it fails: ${fingerprint(failure)}` : 'it passes'}`;
}

/** Says where two runs of one seed part, if they do. */
export function findDifference(first: Run, second: Run): string | undefined {
  const [a, b] = [first.trace.events, second.trace.events];
  let index = 0;
  while (index < a.length && index < b.length && isSameEvent(a[index] as TraceEvent, b[index] as TraceEvent)) index++;
  if (index === a.length && index === b.length && describeEnd(first) === describeEnd(second)) return undefined;
  const describe = (run: Run): string => {
    const event = run.trace.events[index];
    return event ? formatEvent(event, run.trace.headOf(event)) : describeEnd(run);
  };
  return [
    `The scenario is not deterministic: two runs of seed ${first.settings.seed} differ at event ${index + 1}.`,
    `  first: ${describe(first)}`,
    `  second:${describe(second)}`,
    'Look for state that outlives a run, and for clocks, chance or I/O that are not simulated.',
  ].join('\n');
}
