// The program that a pool's thread runs. It is a string with no imports, so it works from a bundle and starts quickly.
import type { MessagePort } from 'node:worker_threads';
import { POOL_MARKER } from './marker.js';
import type { PackedValue } from './packed-value.js';
import { LIVENESS_WAITERS, type Lifeline } from './watched-worker.js';

/** The thread's `workerData`. Each call arrives on `port`, as an array of the name and the arguments. */
export interface ProgramData extends Lifeline {
  url: string;
  port: MessagePort;
  wakeFlag: Int32Array;
}

/** A message from the thread. */
export type ThreadMessage =
  | [kind: 'returned', value: unknown]
  | [kind: 'threw' | 'unloadable' | 'crashed', error: PackedValue]
  | [kind: 'exited', code: number]
  | [kind: 'stdout' | 'stderr', data: string | Uint8Array];

/** The wake flag is set after the message is posted, so that the woken thread finds the message. */
const REPORTING = `
  const { url, port, wakeFlag, started } = process.getBuiltinModule('node:worker_threads').workerData;
  for (let left = ${LIVENESS_WAITERS}; left > 0; left--) Atomics.waitAsync(started, 0, 0);
  Atomics.store(started, 0, 1);
  process.getBuiltinModule('node:worker_threads').setEnvironmentData('${POOL_MARKER}', true);
  function report(kind, value) {
    port.postMessage([kind, value]);
    if (Atomics.exchange(wakeFlag, 0, 1) === 0) Atomics.notify(wakeFlag, 0);
  }
`;

/** Node gives evaluated code these names as globals, where the pool's ES modules would see them too. */
const GLOBALS = `
  if (globalThis.__filename === '[worker eval]') {
    for (const name of ['require', 'module', 'exports', '__filename', '__dirname']) delete globalThis[name];
  }
`;

/** Creates a PackedValue. `pack` never throws: it describes a value that cannot be cloned. */
const PACKING = `
  const BASES = [TypeError, RangeError, SyntaxError, ReferenceError, EvalError, URIError, AggregateError];
  const MAX_DEPTH = 64;
  function pack(value, seen = new Map(), depth = 0) {
    const { inspect, types } = process.getBuiltinModule('node:util');
    try {
      if (!(value instanceof Error || types.isNativeError(value))) return { value: structuredClone(value) };
      if (seen.has(value)) return seen.get(value);
      const packed = { base: BASES.find((base) => value instanceof base)?.name ?? 'Error', fields: [] };
      seen.set(value, packed);
      for (const key of new Set(['name', 'message', 'stack', 'code', 'cause', 'errors', ...Object.keys(value)])) {
        if (!(key in value) || depth === MAX_DEPTH) continue;
        const [field, below] = [value[key], (part) => pack(part, seen, depth + 1)];
        const shown = key === 'code' || Object.prototype.propertyIsEnumerable.call(value, key);
        packed.fields.push([key, Array.isArray(field) ? { items: Array.from(field, below) } : below(field), shown]);
      }
      return packed;
    } catch {
      try {
        return { value: inspect(value) };
      } catch {
        return { value: 'a value that cannot be cloned or printed' };
      }
    }
  }
`;

/** Node's own stdio forwarding needs the parent's loop to run, and loses unsent output on termination. */
const OUTPUT = `
  for (const name of ['stdout', 'stderr']) {
    process[name].write = (data, encoding, done = encoding) => {
      const isText = typeof data === 'string';
      if (!isText && !ArrayBuffer.isView(data)) throw new TypeError('only text or bytes can be written to ' + name);
      report(name, isText && typeof encoding !== 'string' ? data : new Uint8Array(Buffer.from(data, encoding)));
      if (typeof done === 'function') process.nextTick(done);
      return true;
    };
  }
`;

/** A module that handles uncaught errors itself keeps running, as a program would. */
const EXIT_HANDLING = `
  // Bun does not turn an unhandled rejection into an uncaught exception.
  for (const event of ['uncaughtException', ...(process.versions.bun ? ['unhandledRejection'] : [])]) {
    process.on(event, (error) => {
      if (process.listenerCount(event) > 1) return;
      report('crashed', pack(error));
      process.exit(1);
    });
  }
  process.on('exit', (code) => report('exited', code));
`;

/** A CommonJS module's exports are its default export, and the runtime detects only some of them as named exports. */
const SERVING = `
  function hasFunction(owner, name) {
    const value = owner?.[name];
    return typeof value === 'function' && value !== Object.prototype[name] && value !== Function.prototype[name];
  }
  function findOwner(exports, name) {
    const own = hasFunction(exports, name);
    if (own && exports.default?.[name] !== exports[name]) return exports;
    if (hasFunction(exports.default, name)) return exports.default;
    const names = new Set([exports, exports.default].flatMap((owner) =>
      Object.keys(owner ?? {}).filter((key) => hasFunction(owner, key))));
    const others = names.size > 0 ? 'it has ' + [...names].slice(0, 20).join(', ') : 'it has none';
    throw new TypeError(url + ' exports no function ' + JSON.stringify(name) + '; ' + others + (names.size > 20 ? ', ...' : ''));
  }
  const fail = (error) => report('threw', pack(error));
  function answer(name, value) {
    try {
      report('returned', value);
    } catch (cause) {
      fail(new TypeError('the result of ' + name + '() cannot be cloned: ' + cause?.message, { cause }));
    }
  }
  function serve(exports, [name, args]) {
    try {
      const result = findOwner(exports, name)[name](...args);
      if (typeof result?.then === 'function') Promise.resolve(result).then((value) => answer(name, value), fail);
      else answer(name, result);
    } catch (error) {
      fail(error);
    }
  }
  // Until the module has loaded, calls wait in the port, and this timer keeps the thread alive.
  const loading = setInterval(() => {}, 2 ** 30);
  import(url).then(
    (exports) => {
      port.on('message', (call) => serve(exports, call));
      port.on('messageerror', (cause) => fail(new TypeError('the arguments cannot be cloned: ' + cause?.message, { cause })));
      clearInterval(loading);
    },
    (error) => report('unloadable', pack(error)),
  );
`;

/** The program is valid as a script and as a module, because the parent's `--input-type` decides which it is. */
export const PROGRAM = `(() => {${REPORTING}${GLOBALS}${PACKING}${OUTPUT}${EXIT_HANDLING}${SERVING}})();`;
