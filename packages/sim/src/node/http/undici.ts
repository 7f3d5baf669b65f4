// The dispatchers of machines come from a private copy of Node's undici. Only two of its modules hold state that a
// process must not share, so each process runs those two again, and the rest of the code stays loaded and optimised.
import { createRequire } from 'node:module';
import { compileFunction } from 'node:vm';
import { currentProcess, type NodeProcess, perProcess } from '../base/node-process.js';
import { undiciSource } from '../base/private-api.js';

type ModuleBody = (exports: object, module: { exports: object }) => void;

/** Finds where Node's bundle of undici defines its timers, and the module that creates the global dispatcher. */
const STATEFUL_MODULES = /\b__commonJS(?=\(\{\s*"lib\/(?:util\/timers|global)\.js")/g;
const STATEFUL_COUNT = 2;
/** A stopped machine's HTTP parsers stay in the copy's WebAssembly memory, so a copy serves only so many processes. */
const PROCESSES_PER_COPY = 10_000;

const OUTSIDE = {} as NodeProcess;
const globals = new WeakMap<NodeProcess, object>();
let compiled: ((...args: unknown[]) => void) | undefined;
let copy: { readonly modules: ((proc: NodeProcess) => object)[]; uses: number } | undefined;

/** Puts a new dispatcher into `global`, in each slot that Node's undici knows. The caller must be on `proc`. */
export function createDispatcher(proc: NodeProcess, global: object): void {
  globals.set(proc, global);
  // If a version of Node lays its bundle out differently, each process gets a whole copy.
  if (copy?.modules.length !== STATEFUL_COUNT || ++copy.uses > PROCESSES_PER_COPY) copy = loadCopy();
  for (const instanceFor of copy.modules) instanceFor(proc);
}

function loadCopy(): NonNullable<typeof copy> {
  compiled ??= compileFunction(
    undiciSource.replace(STATEFUL_MODULES, 'statefulModule'),
    ['module', 'exports', 'require', 'globalThis', 'statefulModule'],
    { filename: 'node:internal/deps/undici/undici' },
  ) as () => void;
  const modules: ((proc: NodeProcess) => object)[] = [];
  const statefulModule = (definition: Record<string, ModuleBody>): (() => object) => {
    const instanceFor = perProcess(() => {
      const module = { exports: {} };
      for (const body of Object.values(definition)) body(module.exports, module);
      return module.exports;
    });
    modules.push(instanceFor);
    const exports = forwardTo(instanceFor);
    return () => exports;
  };
  const module = { exports: {} };
  const global = forwardTo((proc) => globals.get(proc) ?? globalThis);
  compiled(module, module.exports, createRequire(process.execPath), global, statefulModule);
  return { modules, uses: 1 };
}

/** Returns an object that stands for the calling process's own. */
function forwardTo(ownOf: (proc: NodeProcess) => object): object {
  // Test code can call a machine's dispatcher from outside, as by aborting a signal. It then gets a shared instance.
  const own = (): object => ownOf(currentProcess() ?? OUTSIDE);
  return new Proxy(Object.create(null), {
    has: (_, key) => key in own(),
    get: (_, key) => Reflect.get(own(), key),
    set: (_, key, value) => Reflect.set(own(), key, value),
    // undici defines its slots as non-configurable, which a proxy allows only if its target has the property too.
    defineProperty: (target, key, descriptor) =>
      Reflect.defineProperty(own(), key, descriptor) && Reflect.defineProperty(target, key, descriptor),
  });
}
