import { installed } from '../machine/extension.js';

const WATCHERS_SHOWN = 20;

/** A machine, and the watchers that are active on it. */
export interface Waiting {
  readonly machine: { readonly name: string; readonly ip: string };
  readonly watchers: readonly { readonly kind: string; readonly description: string }[];
  /** One line for each coroutine, which says where it waits. */
  readonly coroutines: readonly string[];
}

/** Describes what the machines are waiting for, as the end of a message. */
export function describeWaiting(machines: readonly Waiting[]): string {
  const lines: string[] = [];
  for (const { machine, watchers, coroutines } of machines) {
    const add = (text: string): number => lines.push(`  ${machine.name} (${machine.ip}): ${text}`);
    for (const { kind, description } of watchers.slice(0, WATCHERS_SHOWN)) add(`${kind}, ${description}`);
    if (watchers.length > WATCHERS_SHOWN) add(`${watchers.length - WATCHERS_SHOWN} more`);
    for (const coroutine of coroutines) add(coroutine);
  }
  if (lines.length > 0) return `Waiting:\n${lines.join('\n')}`;
  const hint = installed.extension
    ? 'Virtual time does not wait for anything outside the simulation, such as a MessagePort or standard input.'
    : "Node's own timers and I/O are simulated only with sim/node.";
  return `No watcher is active: it waits for a condvar or a promise. ${hint}`;
}
