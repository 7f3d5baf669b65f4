import { toAnyEventError } from '@anyevent/core/backend';
import { installed } from '../extension.js';
import type { TraceEvent } from '../trace.js';
import { formatEvent, formatTime } from './format.js';

const EVENTS_SHOWN = 12;
const WATCHERS_SHOWN = 20;

/** The errors that carry a report already, and the message that each had before. */
const reported = new WeakMap<Error, string>();

/** Where and when a run failed. */
export interface Scene {
  readonly seed: number;
  readonly now: number;
  /** The machine that threw, if one did. */
  readonly machine: string | undefined;
  readonly trace: readonly TraceEvent[];
}

/**
 * Adds the seed and the scene to `thrown` itself, so that its class, its code and an assertion's diff survive. A
 * frozen error, one that an earlier run reported, and any other value become the cause of a new error.
 */
export function reportFailure(thrown: unknown, scene: Scene): Error {
  const usable = thrown instanceof Error && Object.isExtensible(thrown) && !reported.has(thrown);
  const error = usable ? thrown : wrap(thrown);
  const { message, stack = '' } = error;
  const report = `${message}\n\n${describeScene(scene)}`;
  reported.set(error, message);
  const frames = stack.indexOf('\n    at ', stack.indexOf(message) + message.length);
  const hidden = { writable: true, configurable: true };
  Reflect.defineProperty(error, 'message', { ...hidden, value: report });
  // Hosts print the stack, which holds its own copy of the message.
  const head = error.name + (message ? ': ' : '');
  Reflect.defineProperty(error, 'stack', { ...hidden, value: head + report + (frames < 0 ? '' : stack.slice(frames)) });
  Reflect.defineProperty(error, 'seed', { ...hidden, enumerable: true, value: scene.seed });
  return error;
}

function wrap(cause: unknown): Error {
  const { code, message } = Object(cause) as { code?: unknown; message?: unknown };
  const text = reported.get(cause as Error) ?? (typeof message === 'string' ? message : toAnyEventError(cause).message);
  return Object.assign(new Error(text, { cause }), code === undefined ? {} : { code });
}

function describeScene({ seed, now, machine, trace }: Scene): string {
  const where = machine === undefined ? '' : ` on ${machine}`;
  const caveat = installed.extension ? ` ${installed.extension.caveat}` : '';
  const summary = `The simulation failed${where} with seed ${seed}, at ${formatTime(now)} of virtual time.${caveat}`;
  if (trace.length === 0) return summary;
  return [`${summary} Its last events:`, ...trace.slice(-EVENTS_SHOWN).map(formatEvent)].join('\n');
}

/** A machine, and the watchers that are active on it. */
export interface Waiting {
  readonly machine: { readonly name: string; readonly ip: string };
  readonly watchers: readonly { readonly kind: string; readonly description: string }[];
  /** Where each coroutine waits, as a line. */
  readonly coroutines: readonly string[];
}

/** What the machines are waiting for, as the end of a message. */
export function describeWaiting(machines: readonly Waiting[]): string {
  const lines: string[] = [];
  for (const { machine, watchers, coroutines } of machines) {
    const add = (text: string): number => lines.push(`  ${machine.name} (${machine.ip}): ${text}`);
    for (const { kind, description } of watchers.slice(0, WATCHERS_SHOWN)) add(`${kind}, ${description}`);
    if (watchers.length > WATCHERS_SHOWN) add(`${watchers.length - WATCHERS_SHOWN} more`);
    for (const coroutine of coroutines) add(coroutine);
  }
  if (lines.length > 0) return `Waiting:\n${lines.join('\n')}`;
  return "No watcher is active: it waits for a condvar or a promise. The host's own timers and I/O are not simulated.";
}
