import { type NodeProcess, outside } from '../base/node-process.js';
import { fsBinding } from '../base/private-api.js';
import { fail } from './errors.js';

/** Calls a synchronous function of Node's binding on the real disk. */
export function callReal(name: string, args: readonly unknown[]): unknown {
  const result = outside(() => Reflect.apply(fsBinding[name] as () => unknown, fsBinding, args));
  // Node reuses one array for the result of every `stat`.
  return result instanceof Float64Array || result instanceof BigInt64Array ? result.slice() : result;
}

export function failReadOnly(proc: NodeProcess): never {
  fail(
    'EROFS',
    `The program on ${proc.machine.name} can write only to os.tmpdir() and to the folders in its \`volumes\` option`,
  );
}
