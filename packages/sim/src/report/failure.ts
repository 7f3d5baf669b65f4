import { toAnyEventError } from '@anyevent/core/backend';
import { copyFault } from '../faults/fault.js';
import { installed } from '../machine/extension.js';
import type { RunFailure } from '../machine/unhandled-failures.js';
import type { FailedRun } from '../run.js';
import { excerptOf } from './excerpt.js';
import { formatTime } from './format.js';
import { clip, printable } from './text.js';
import { timelineOf } from './timeline.js';

/** The machine that failed shows all of the lines that the trace remembers. */
const LINES_OF_OTHERS = 5;
const LINE_LENGTH = 300;

/** The errors that carry a report already, and the message that each had before. */
const reported = new WeakMap<Error, string>();

/**
 * Adds the seed, the faults, the events and `remarks` to the run's error itself, so that its class, its code and an
 * assertion's diff survive. A frozen error, one that an earlier run reported, and any other value become the cause of
 * a new error.
 */
export function reportFailure(run: FailedRun, remarks: readonly string[] = []): Error {
  const thrown = run.failure.error;
  const usable = thrown instanceof Error && Object.isExtensible(thrown) && !reported.has(thrown);
  const error = usable ? thrown : wrap(thrown);
  // Libraries that copy properties onto an error can leave null or undefined in these two.
  const [message, stack] = [String(error.message ?? ''), String(error.stack ?? '')];
  const report = [message, describeRun(run), ...describeOutput(run), ...remarks].join('\n\n');
  reported.set(error, message);
  const frames = stack.indexOf('\n    at ', stack.indexOf(message) + message.length);
  const hidden = { writable: true, configurable: true };
  Reflect.defineProperty(error, 'message', { ...hidden, value: report });
  // Runtimes print the stack, which holds its own copy of the message.
  const head = error.name + (message ? ': ' : '');
  Reflect.defineProperty(error, 'stack', { ...hidden, value: head + report + (frames < 0 ? '' : stack.slice(frames)) });
  Reflect.defineProperty(error, 'seed', { ...hidden, enumerable: true, value: run.settings.seed });
  const faults = run.faults.map(copyFault);
  Reflect.defineProperty(error, 'faults', { ...hidden, enumerable: faults.length > 0, value: faults });
  return error;
}

/** Returns the message of what was thrown, without any report that has been added to it. */
export function messageOf(thrown: unknown): string {
  const { message } = Object(thrown) as { message?: unknown };
  return reported.get(thrown as Error) ?? (typeof message === 'string' ? message : toAnyEventError(thrown).message);
}

function wrap(cause: unknown): Error {
  const { code } = Object(cause) as { code?: unknown };
  return Object.assign(new Error(messageOf(cause), { cause }), code === undefined ? {} : { code });
}

/** Returns a sentence for how the failure was detected, and one for each machine that had not finished starting. */
export function circumstancesOf({ detectedAs, machine, pending = [] }: RunFailure): string[] {
  const detections = {
    uncaught: `The error was uncaught on ${machine}.`,
    unobserved: 'A Future failed with this, and nothing looked at it.',
    logged: 'This is only logged, unless the run is strict.',
  };
  const unfinished = pending.map((code) => `The ${code} is still pending.`);
  return detectedAs ? [detections[detectedAs], ...unfinished] : unfinished;
}

function describeRun(run: FailedRun): string {
  const { machine, at, events, detectedAs } = run.failure;
  const where = machine === undefined ? '' : ` on ${machine}`;
  const [heading, ...lines] = events === 0 ? [] : excerptOf(timelineOf(run));
  const circumstances = circumstancesOf(run.failure);
  // An error that nobody threw needs its explanation first.
  const explanation = circumstances.splice(0, detectedAs && detectedAs !== 'uncaught' ? 1 : 0);
  const summary = [
    `The simulation failed${where} with seed ${run.settings.seed}, at ${formatTime(at)} of virtual time.`,
    ...circumstances,
    installed.extension?.seedNote,
    heading,
  ];
  return [...explanation, summary.filter((part) => part !== undefined).join(' '), ...lines].join('\n');
}

function describeOutput({ trace, failure }: FailedRun): string[] {
  return Array.from(trace.logs.lastLines, ([machine, events]) => {
    const shown = machine === failure.machine ? events : events.slice(-LINES_OF_OTHERS);
    const lines = shown.map(({ text = '' }) => `  ${printable(clip(text, LINE_LENGTH))}`);
    return [`The last output of ${machine}:`, ...lines].join('\n');
  });
}
