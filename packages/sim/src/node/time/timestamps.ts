// Node gives these objects the time from an internal clock function, which cannot be patched.
import buffer from 'node:buffer';
import perfHooks from 'node:perf_hooks';
import { currentProcess, type NodeProcess } from '../base/node-process.js';
import { replace, route, wrapClass, wrapGetter } from '../base/patch.js';
import { uptime, wallClock } from './clocks.js';

const eventTimes = new WeakMap<object, number>();

export function simulateTimestamps(): void {
  simulateEvents();
  simulateUserTiming();
  const File = wrapClass(buffer, 'File', (real, ...args) => {
    const proc = currentProcess();
    if (!proc || args.length < 2) return real(...args);
    return real(args[0], args[1], withDefault(args[2], 'lastModified', wallClock(proc)));
  });
  replace(globalThis, 'File', File);
}

/** Returns `options` with a value for `key`. Invalid options are returned unchanged, so that Node rejects them. */
function withDefault(options: unknown, key: string, value: number): unknown {
  if (options === undefined || options === null) return { [key]: value };
  if (typeof options !== 'object' || Reflect.get(options, key) !== undefined) return options;
  return Object.create(options, { [key]: { value } });
}

/** An event gets its time when it is constructed. One that Node constructs gets it when it is dispatched or first read. */
function simulateEvents(): void {
  const stamp = <T>(event: T): T => {
    const proc = currentProcess();
    if (proc && event instanceof Event && !eventTimes.has(event)) eventTimes.set(event, uptime(proc));
    return event;
  };
  for (const name of ['Event', 'CustomEvent']) wrapClass(globalThis, name, (real, ...args) => stamp(real(...args)));
  route(EventTarget.prototype, 'dispatchEvent', (_proc, real, ...args: unknown[]) => real(...args.map(stamp)));
  wrapGetter(Event.prototype, 'timeStamp', (real: number, event: Event) => eventTimes.get(stamp(event)) ?? real);
}

function simulateUserTiming(): void {
  const markArguments = (proc: NodeProcess | undefined, args: unknown[]): unknown[] =>
    proc && args.length > 0 ? [args[0], withDefault(args[1], 'startTime', uptime(proc))] : args;
  const Mark = wrapClass(perfHooks, 'PerformanceMark', (real, ...args) =>
    real(...markArguments(currentProcess(), args)),
  );
  replace(globalThis, 'PerformanceMark', Mark);

  const prototype: object = Object.getPrototypeOf(perfHooks.performance);
  route(prototype, 'mark', (proc, real, ...args: unknown[]) => real(...markArguments(proc, args)));
  clearOnExit(prototype, 'mark', (name) => perfHooks.performance.clearMarks(name));
  // A measure ends now, unless the caller gives its end, or its start and duration.
  route(prototype, 'measure', (proc, real, ...args: unknown[]) => {
    const [name, from, endMark] = args;
    if (args.length === 0 || endMark !== undefined) return real(...args);
    const options: { start?: unknown; duration?: unknown } = typeof from === 'string' ? { start: from } : Object(from);
    if (options.start !== undefined && options.duration !== undefined) return real(...args);
    return real(name, withDefault(options, 'end', uptime(proc)));
  });
  clearOnExit(prototype, 'measure', (name) => perfHooks.performance.clearMeasures(name));
}

/** All machines share Node's list of entries, so a name is cleared when the last process that has used it ends. */
function clearOnExit(prototype: object, method: string, clear: (name: string) => void): void {
  const usersByName = new Map<string, Set<NodeProcess>>();
  route(prototype, method, (proc, real, ...args: unknown[]) => {
    const entry = real(...args) as perfHooks.PerformanceEntry;
    const { name } = entry;
    const users = usersByName.get(name) ?? new Set();
    if (users.has(proc)) return entry;
    usersByName.set(name, users.add(proc));
    proc.onExit(() => {
      users.delete(proc);
      if (users.size > 0) return;
      usersByName.delete(name);
      clear(name);
    });
    return entry;
  });
}
