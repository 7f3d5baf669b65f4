import Module from 'node:module';
import type traceEvents from 'node:trace_events';
import v8 from 'node:v8';
import type { WASIOptions } from 'node:wasi';
import { currentProcess, type NodeProcess, outside } from '../base/node-process.js';
import { notSimulated, route, wrapClass } from '../base/patch.js';
import { fsBinding } from '../base/private-api.js';
import { copyStats } from '../pool/files.js';
import { fail } from './errors.js';
import { mountsOf } from './mounts.js';

const WRITER_ADVICE = 'It would write to the real disk, so turn it off in the simulation.';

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
  const writers = [
    ['v8', v8, 'writeHeapSnapshot'],
    ['process.report', process.report, 'writeReport'],
  ] as const;
  for (const [module, owner, name] of writers) {
    route(owner, name, (proc, real, ...args: unknown[]) => {
      if (mountsOf(proc)?.confined) throw notSimulated(proc, `${module}.${name}`, WRITER_ADVICE);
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

/** The guards that `guardLoadedWriter` has not yet installed, by the name of their module. */
const pendingGuards = new Map<string, (exports: object) => void>([
  ['trace_events', guardTracing],
  ['wasi', guardWasi],
]);

/**
 * Guards a built-in module that a machine has loaded, if it writes files from C++. These modules cannot be loaded in
 * advance, because node:wasi prints a warning, and node:trace_events throws in a worker thread.
 */
export function guardLoadedWriter(name: string, exports: object): void {
  pendingGuards.get(name)?.(exports);
  pendingGuards.delete(name);
}

function guardTracing(exports: object): void {
  const tracing = (exports as typeof traceEvents).createTracing({ categories: ['node'] });
  route(Object.getPrototypeOf(tracing), 'enable', (proc, real) => {
    if (mountsOf(proc)?.confined) throw notSimulated(proc, 'Tracing.enable of node:trace_events', WRITER_ADVICE);
    return real();
  });
}

function guardWasi(exports: object): void {
  wrapClass(exports, 'WASI', (real, ...args) => {
    const proc = currentProcess();
    const preopens = (args[0] as WASIOptions | undefined)?.preopens ?? {};
    if (proc && mountsOf(proc)?.confined && Object.keys(preopens).length > 0) {
      throw notSimulated(proc, 'new WASI with preopens', 'It could write to the real disk, so leave that option out.');
    }
    return real(...args);
  });
}
