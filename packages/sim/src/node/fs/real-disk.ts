import Module from 'node:module';
import v8 from 'node:v8';
import { type NodeProcess, outside } from '../base/node-process.js';
import { notSimulated, route } from '../base/patch.js';
import { fsBinding } from '../base/private-api.js';
import { copyStats } from '../pool/files.js';
import { fail } from './errors.js';
import { mountsOf } from './mounts.js';

/** Calls a synchronous function of Node's binding on the real disk. */
export function callReal(name: string, args: readonly unknown[]): unknown {
  return copyStats(outside(() => Reflect.apply(fsBinding[name] as () => unknown, fsBinding, args)));
}

export function failReadOnly(proc: NodeProcess): never {
  fail(
    'EROFS',
    `The program on ${proc.machine.name} can write only to os.tmpdir() and to the folders in its \`volumes\` option`,
  );
}

/** These functions write files from C++, without node:fs, so on a program's machine they would change the real disk. */
export function guardNativeWriters(): void {
  const advice = 'It would write to the real disk, so turn it off in the simulation.';
  const writers = [
    ['v8', v8, 'writeHeapSnapshot'],
    ['process.report', process.report, 'writeReport'],
  ] as const;
  for (const [module, owner, name] of writers) {
    route(owner, name, (proc, real, ...args: unknown[]) => {
      if (mountsOf(proc)?.confined) throw notSimulated(proc, `${module}.${name}`, advice);
      return real(...args);
    });
  }
  // Node 22 added the compile cache. Programs expect that it may be unavailable, so this does not throw.
  if (!('enableCompileCache' in Module)) return;
  const { DISABLED } = Reflect.get(Module, 'constants').compileCacheStatus;
  route(Module, 'enableCompileCache', (proc, real, ...args: unknown[]) =>
    mountsOf(proc)?.confined ? { status: DISABLED } : real(...args),
  );
}
