import childProcess from 'node:child_process';
import cluster from 'node:cluster';
import fs from 'node:fs';
import Module from 'node:module';
import threads from 'node:worker_threads';
import { currentProcess } from '../base/node-process.js';
import { notSimulated, refuse, wrapClass } from '../base/patch.js';
import { ChildHandle, spawnSync } from '../base/private-api.js';

/**
 * These functions would run beside the simulation, wait for the real world, or end the test runner. Not every version
 * of Node has them all.
 */
const REFUSED: [module: string, owner: object, names: string[]][] = [
  ['child_process', childProcess, ['exec', 'execFile', 'execFileSync', 'execSync', 'fork', 'spawn', 'spawnSync']],
  // In a cluster worker, the primary would listen on the machine's behalf.
  ['cluster', cluster, ['fork', '_getServer']],
  ['fs', fs, ['watch', 'watchFile']],
  ['fs.promises', fs.promises, ['watch']],
  // The hooks would run in a thread of their own.
  ['module', Module, ['register']],
  ['process', process, ['abort', 'execve', 'exit', 'kill']],
];

export function refuseUnsupported(): void {
  for (const [module, owner, names] of REFUSED) {
    for (const name of names) if (name in owner) refuse(owner, name, `${module}.${name}`);
  }
  refuse(ChildHandle.prototype, 'spawn', 'child_process.spawn');
  refuse(spawnSync, 'spawn', 'child_process.spawnSync');
  if (process.features.inspector) refuse(process.getBuiltinModule('node:inspector'), 'open', 'inspector.open');

  wrapClass(threads, 'Worker', (real, ...args) => {
    const proc = currentProcess();
    if (proc) throw notSimulated(proc, 'new Worker');
    return real(...args);
  });
}
