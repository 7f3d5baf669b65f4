import { installed } from '../machine/extension.js';
import type { World } from '../world.js';

const WATCHERS_SHOWN = 20;

/** Describes what the machines are waiting for, as the end of a message. */
export function describeWaiting(world: World): string {
  const lines: string[] = [];
  for (const machine of world.directory.machines) {
    const process = world.processOf(machine);
    if (!process) continue;
    const add = (text: string): number => lines.push(`  ${machine.name} (${machine.ip}): ${text}`);
    // These waits all belong to 'main'.
    if (!world.isHost(machine)) for (const description of world.waits.descriptions) add(description);
    const watchers = process.backend.loop.list();
    for (const { kind, description } of watchers.slice(0, WATCHERS_SHOWN)) add(`${kind}, ${description}`);
    if (watchers.length > WATCHERS_SHOWN) add(`${watchers.length - WATCHERS_SHOWN} more`);
    for (const coroutine of process.census.waiting()) add(coroutine);
  }
  if (lines.length > 0) return `Waiting:\n${lines.join('\n')}`;
  const hint = installed.extension
    ? 'Virtual time does not wait for anything outside the simulation, such as a MessagePort or standard input.'
    : "Node's own timers and I/O are simulated only with sim/node.";
  return `No watcher is active: it waits for a condvar or a promise. ${hint}`;
}
