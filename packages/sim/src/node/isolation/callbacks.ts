// Node keeps these callbacks for the whole process, and calls them without restoring the context that registered them.
import asyncHooks from 'node:async_hooks';
import type { Channel } from 'node:diagnostics_channel';
import Module from 'node:module';
import perfHooks from 'node:perf_hooks';
import v8 from 'node:v8';
import threads from 'node:worker_threads';
import { currentProcess, type NodeProcess } from '../base/node-process.js';
import { methodsOf, notSimulated, replace, route, wrap, wrapClass } from '../base/patch.js';
import { activeChannelPrototype } from '../base/private-api.js';
import { FOR_MODULE_HOOKS } from '../system/refusals.js';
import { bindIfFunction, bindTo, type Callback, runOn } from './bind.js';

const HOOK_NAMES = ['init', 'before', 'after', 'destroy', 'promiseResolve', 'resolve', 'load'];

export function bindCallbacks(): void {
  bindObservers();
  bindSubscribers();
  wrapClass(globalThis, 'FinalizationRegistry', (real, cleanup) => {
    const proc = currentProcess();
    return real(proc ? bindIfFunction(proc, cleanup) : cleanup);
  });

  // Not every version of Node has all of these.
  const locks: object | undefined = Reflect.get(threads, 'locks');
  bindArguments(locks && Object.getPrototypeOf(locks), ['request']);
  bindArguments(Reflect.get(process, 'finalization'), ['register', 'registerBeforeExit']);
  bindArguments(process, ['setUncaughtExceptionCaptureCallback']);
  bindArguments(activeChannelPrototype, ['bindStore']);
  // `promiseHooks.createHook` is left unchanged, because Node 20 and 22 track async contexts with it.
  bindArguments(
    v8.promiseHooks,
    methodsOf(v8.promiseHooks).filter((name) => name.startsWith('on')),
  );
  route(asyncHooks, 'createHook', (proc, real, hooks: unknown) => {
    const hook = real(bindHooks(proc, hooks)) as asyncHooks.AsyncHook;
    if (proc.program) proc.onExit(() => hook.disable());
    return hook;
  });
  if (!('registerHooks' in Module)) return;
  route(Module, 'registerHooks', (proc, real, hooks: unknown) => {
    // A program's modules do not go through Node's loader, so its hooks would change only the test's own modules.
    if (proc.program) throw notSimulated(proc, 'module.registerHooks', FOR_MODULE_HOOKS);
    return real(bindHooks(proc, hooks));
  });
}

function bindArguments(owner: object | undefined, names: string[]): void {
  if (!owner) return;
  for (const name of names) {
    route(owner, name, (proc, real, ...args: unknown[]) => real(...args.map((arg) => bindIfFunction(proc, arg))));
  }
}

function bindHooks(proc: NodeProcess, hooks: unknown): unknown {
  if (typeof hooks !== 'object' || hooks === null) return hooks;
  const bound = HOOK_NAMES.map((name) => [name, { value: bindIfFunction(proc, Reflect.get(hooks, name)) }]);
  return Object.create(hooks, Object.fromEntries(bound));
}

/** Node calls all observers together, so each must return to its own machine even when another machine is calling. */
function bindObservers(): void {
  const Observer = wrapClass<perfHooks.PerformanceObserver>(perfHooks, 'PerformanceObserver', (real, callback) => {
    const proc = currentProcess();
    if (!proc || typeof callback !== 'function') return real(callback);
    const observer = real((...args: unknown[]) => {
      if (proc.alive) runOn(proc, () => proc.guard(() => callback.apply(observer, args)));
    });
    proc.onExit(() => observer.disconnect());
    return observer;
  });
  replace(globalThis, 'PerformanceObserver', Observer);
}

/** Every way of subscribing to a diagnostics channel ends in these two methods. */
function bindSubscribers(): void {
  const originals = new WeakMap<object, unknown>();
  route(activeChannelPrototype, 'subscribe', function (this: Channel, proc, real, subscriber: unknown) {
    if (typeof subscriber !== 'function') return real(subscriber);
    const bound = bindTo(proc, subscriber as Callback);
    originals.set(bound, subscriber);
    if (proc.program) proc.onExit(() => this.unsubscribe(bound));
    return real(bound);
  });
  wrap(activeChannelPrototype, 'unsubscribe', function (this: { _subscribers: object[] }, real, subscriber: unknown) {
    return real(this._subscribers.find((each) => originals.get(each) === subscriber) ?? subscriber);
  });
}
