// V8 compiles WebAssembly on its own threads, and only the first time. undici's HTTP parser is such a module.

import { NativePromise } from '../base/native-promise.js';
import { currentProcess, type NodeProcess } from '../base/node-process.js';
import { wrap } from '../base/patch.js';

interface Wasm {
  Module: new (bytes: unknown, ...options: unknown[]) => object;
  Instance: new (module: object, imports: unknown) => object;
}

/** WebAssembly is undefined under `--jitless`. */
const wasm: Wasm | undefined = Reflect.get(globalThis, 'WebAssembly');

/** The pending compilations of code outside the simulation. */
const compiling = new Set<Promise<unknown>>();

export function simulateWasm(): void {
  if (!wasm) return;
  const { Module, Instance } = wasm;
  const synchronously = {
    compile: async (bytes: unknown, ...options: unknown[]) => new Module(bytes, ...options),
    async instantiate(source: unknown, imports?: unknown, ...options: unknown[]): Promise<object> {
      if (source instanceof Module) return new Instance(source, imports);
      const module = new Module(source, ...options);
      return { module, instance: new Instance(module, imports) };
    },
  };
  for (const [name, simulated] of Object.entries(synchronously)) {
    wrap(wasm, name, (real, ...args: [unknown, ...unknown[]]) =>
      currentProcess() ? simulated(...args) : follow(real(...args) as Promise<unknown>),
    );
  }
}

function follow(result: Promise<unknown>): Promise<unknown> {
  const followed = result.finally(() => compiling.delete(result));
  compiling.add(result);
  return followed;
}

/** A module that was imported just before the run may still be compiling. Virtual time waits for it. */
export function waitForWasm(proc: NodeProcess): void {
  if (compiling.size === 0) return;
  const finish = async (): Promise<void> => {
    while (compiling.size > 0) await NativePromise.allSettled(compiling);
  };
  proc.host.doRealWork<void>((reply) => void finish().then(reply.resolve), { resolve: () => {}, reject: () => {} });
}
