import { isAssertion, type RunFailure } from '../machine/unhandled-failures.js';
import { formatEvent, formatTime } from '../report/format.js';
import { framesOf } from '../report/stack.js';
import type { Run } from '../run.js';
import { carriesTls, type TraceEvent } from '../trace/trace.js';

const LOCATION = /([^\s(]+:\d+:\d+)\)?$/;

/**
 * Returns the first stack frame outside Node. It skips assertion libraries, whose frames are the same for every
 * assertion.
 */
function locationOf(error: unknown): string | undefined {
  const locations = framesOf(error)
    .map((frame) => LOCATION.exec(frame)?.[1])
    .filter((location) => location !== undefined && !location.startsWith('node:'));
  return (isAssertion(error) && locations.find((location) => !location?.includes('node_modules'))) || locations[0];
}

/** Returns a string that identifies a failure. The message is left out, because it often contains counts and times. */
export function fingerprint({ error, machine }: RunFailure): string {
  const { name, code } = Object(error) as { name?: unknown; code?: unknown };
  const what = [name ?? typeof error, code].filter((part) => typeof part === 'string' || typeof part === 'number');
  const location = locationOf(error);
  return what.join(' ') + (machine === undefined ? '' : ` on ${machine}`) + (location ? `, from ${location}` : '');
}

const COMPARED = ['at', 'kind', 'from', 'to', 'connection', 'fromPort', 'toPort'] as const;

/** Payloads and logs may contain harmless real randomness, so text is compared only for notes. */
function isSameEvent(a: TraceEvent, b: TraceEvent): boolean {
  const sameSize = a.size === b.size || (carriesTls(a) && carriesTls(b));
  return COMPARED.every((key) => a[key] === b[key]) && sameSize && (a.kind !== 'note' || a.text === b.text);
}

function describeEnd({ now, failure }: Run): string {
  return `${formatTime(now).padStart(12)}  ${failure ? `it fails: ${fingerprint(failure)}` : 'it passes'}`;
}

/** Describes the first difference between two runs of one seed, if there is one. */
export function findDifference(first: Run, second: Run): string | undefined {
  const [a, b] = [first.trace.events, second.trace.events];
  let index = 0;
  while (index < a.length && index < b.length && isSameEvent(a[index] as TraceEvent, b[index] as TraceEvent)) index++;
  if (index === a.length && index === b.length && describeEnd(first) === describeEnd(second)) return undefined;
  const describe = (run: Run): string => {
    const event = run.trace.events[index];
    return event ? formatEvent(event) : describeEnd(run);
  };
  return [
    `The scenario is not deterministic: two runs of seed ${first.settings.seed} differ at event ${index + 1}.`,
    `  first: ${describe(first)}`,
    `  second:${describe(second)}`,
    'Look for state that outlives a run, and for clocks, randomness or I/O that are not simulated.',
  ].join('\n');
}
