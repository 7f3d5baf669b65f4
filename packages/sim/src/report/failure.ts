import { toAnyEventError } from '@anyevent/core/backend';
import { copyFault } from '../faults/fault.js';
import { installed } from '../machine/extension.js';
import type { FailedRun } from '../run.js';
import { formatEvent, formatTime } from './format.js';

const EVENTS_SHOWN = 12;

export const DETECTED_AS = {
  unobserved: 'A Future failed with this, and nothing looked at it.',
  logged: 'This is only logged, unless the run is strict.',
};

/** The errors that carry a report already, and the message that each had before. */
const reported = new WeakMap<Error, string>();

/**
 * Adds the seed, the faults, the scene and `remarks` to the run's error itself, so that its class, its code and an
 * assertion's diff survive. A frozen error, one that an earlier run reported, and any other value become the cause of
 * a new error.
 */
export function reportFailure(run: FailedRun, remarks: readonly string[] = []): Error {
  const thrown = run.failure.error;
  const usable = thrown instanceof Error && Object.isExtensible(thrown) && !reported.has(thrown);
  const error = usable ? thrown : wrap(thrown);
  const { message, stack = '' } = error;
  const report = [message, describeScene(run), ...remarks].join('\n\n');
  reported.set(error, message);
  const frames = stack.indexOf('\n    at ', stack.indexOf(message) + message.length);
  const hidden = { writable: true, configurable: true };
  Reflect.defineProperty(error, 'message', { ...hidden, value: report });
  // Hosts print the stack, which holds its own copy of the message.
  const head = error.name + (message ? ': ' : '');
  Reflect.defineProperty(error, 'stack', { ...hidden, value: head + report + (frames < 0 ? '' : stack.slice(frames)) });
  Reflect.defineProperty(error, 'seed', { ...hidden, enumerable: true, value: run.settings.seed });
  const faults = run.faults.map(copyFault);
  Reflect.defineProperty(error, 'faults', { ...hidden, enumerable: faults.length > 0, value: faults });
  return error;
}

/** The message of what was thrown, without any report that has been added to it. */
export function messageOf(thrown: unknown): string {
  const { message } = Object(thrown) as { message?: unknown };
  return reported.get(thrown as Error) ?? (typeof message === 'string' ? message : toAnyEventError(thrown).message);
}

function wrap(cause: unknown): Error {
  const { code } = Object(cause) as { code?: unknown };
  return Object.assign(new Error(messageOf(cause), { cause }), code === undefined ? {} : { code });
}

function describeScene({ settings, trace, failure: { machine, at, events, detectedAs } }: FailedRun): string {
  const where = machine === undefined ? '' : ` on ${machine}`;
  const how = detectedAs ? `${DETECTED_AS[detectedAs]}\n` : '';
  const seedNote = installed.extension ? ` ${installed.extension.seedNote}` : '';
  const summary = `${how}The simulation failed${where} with seed ${settings.seed}, at ${formatTime(at)} of virtual time.${seedNote}`;
  if (events === 0) return summary;
  const end = trace.positionOf(events);
  const last = trace.events.slice(Math.max(0, end - EVENTS_SHOWN), end);
  return [`${summary} Its last events:`, ...last.map((event) => formatEvent(event, trace.previewOf(event)))].join('\n');
}
