import childProcess from 'node:child_process';
import cluster from 'node:cluster';
import fs from 'node:fs';
import Module from 'node:module';
import threads from 'node:worker_threads';
import { currentProcess } from '../base/node-process.js';
import { notSimulated, refuse, wrapClass } from '../base/patch.js';
import { ChildHandle, spawnSync } from '../base/private-api.js';

const FOR_PROCESSES = 'Start the other program with sim.spawn, or give this one a setting that does without it.';
const FOR_WORKERS =
  "Give the program a setting that keeps this work on the main thread, as by leaving out pino's transport, or use core's threadPool.";
export const FOR_MODULE_HOOKS = 'Build the program first, or start it without the module that registers hooks.';
const FOR_WATCHING = 'Poll with fs.stat, or give the program a setting that turns watching off.';

/**
 * These functions would run beside the simulation, wait for the real world, or end the test runner. Not every version
 * of Node has them all.
 */
const REFUSED: [module: string, owner: object, names: string[], advice: string][] = [
  [
    'child_process',
    childProcess,
    ['exec', 'execFile', 'execFileSync', 'execSync', 'fork', 'spawn', 'spawnSync'],
    FOR_PROCESSES,
  ],
  // In a cluster worker, the primary would listen on the machine's behalf.
  ['cluster', cluster, ['fork', '_getServer'], "Start the worker's own entry file with sim.spawn."],
  ['fs', fs, ['watch', 'watchFile'], FOR_WATCHING],
  ['fs.promises', fs.promises, ['watch'], FOR_WATCHING],
  // The hooks would run in a thread of their own.
  ['module', Module, ['register'], FOR_MODULE_HOOKS],
  ['process', process, ['execve'], FOR_PROCESSES],
  // A spawned program has its own versions of these.
  ['process', process, ['abort', 'exit', 'kill'], 'A program that sim.spawn starts can use it.'],
];

export function refuseUnsupported(): void {
  for (const [module, owner, names, advice] of REFUSED) {
    for (const name of names) if (name in owner) refuse(owner, name, `${module}.${name}`, advice);
  }
  refuse(ChildHandle.prototype, 'spawn', 'child_process.spawn', FOR_PROCESSES);
  refuse(spawnSync, 'spawn', 'child_process.spawnSync', FOR_PROCESSES);
  if (process.features.inspector) {
    const advice = 'Run the test itself with --inspect.';
    refuse(process.getBuiltinModule('node:inspector'), 'open', 'inspector.open', advice);
  }

  wrapClass(threads, 'Worker', (real, ...args) => {
    const proc = currentProcess();
    if (proc) throw notSimulated(proc, 'new Worker', FOR_WORKERS);
    return real(...args);
  });
}
