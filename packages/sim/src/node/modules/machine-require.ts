import process from 'node:process';
import { currentProcess, perProcess } from '../base/node-process.js';
import { globalOf } from '../http/dispatchers.js';
import { baseFilename } from './commonjs.js';
import { Loader } from './loader.js';
import { Resolver } from './resolve.js';
import { realRequire } from './tools.js';

/** The modules of a `host` machine share the real `process` and globals, except for undici's dispatcher. */
const loaderOf = perProcess(
  (proc) =>
    new Loader(proc, {
      name: 'machineRequire',
      main: realRequire.main,
      globalsFor: ({ usesDispatcher }) => ({ process, globalThis: usesDispatcher ? globalOf(proc) : globalThis }),
    }),
);

/** Works as `createRequire` does, but each start of a machine loads its own copies of the modules. */
// biome-ignore lint/suspicious/noExplicitAny: as with `require`, the caller knows the type
export function machineRequire(from: string | URL): (id: string) => any {
  const filename = baseFilename(from);
  const requireOf = perProcess((proc) => loaderOf(proc).commonJs.createRequire(filename));
  return (id) => {
    const proc = currentProcess();
    return proc ? requireOf(proc)(id) : Resolver.for(filename).real(id);
  };
}
