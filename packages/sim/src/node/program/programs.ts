// Connects the real Node to the spawned program whose code is running.
import asyncHooks from 'node:async_hooks';
import os from 'node:os';
import { resolve } from 'node:path';
import process from 'node:process';
import { fileURLToPath } from 'node:url';
import { currentProcess, type NodeProcess, outside } from '../base/node-process.js';
import { methodsOf, route, wrap, wrapClass } from '../base/patch.js';
import { NodeProgram } from './node-program.js';
import { simulateStandardDescriptors } from './stdio.js';

/** The process that was told of each unhandled rejection. */
const rejectedIn = new WeakMap<object, NodeProcess>();

export function resolvePath(path: string | URL, base = '.'): string {
  return outside(() => resolve(base, path instanceof URL || path.startsWith('file:') ? fileURLToPath(path) : path));
}

/** Gives `proc` its program, if the machine was spawned. */
export function attachProgram(proc: NodeProcess): void {
  const { launch } = proc.host;
  if (!launch) return;
  const program = outside(() => new NodeProgram(proc, launch));
  proc.program = program;
  proc.hooks.signal = program.signalHooks;
}

function programOf(proc: NodeProcess | undefined): NodeProgram | undefined {
  return proc?.program as NodeProgram | undefined;
}

/** Call this after all other patches, so that a program's calls reach these first. */
export function simulatePrograms(): void {
  simulateStandardDescriptors();
  route(process, 'cwd', (proc, real) => programOf(proc)?.process.cwd() ?? real());
  // Node reads the variable in C++, from the real environment.
  route(os, 'homedir', (proc, real) => programOf(proc)?.process.env.HOME ?? real());
  route(
    process,
    'umask',
    (proc, real, ...args: [mask: number]) => programOf(proc)?.process.umask(...args) ?? real(...args),
  );
  route(process, 'emit', (proc, real, name: string, ...args: unknown[]) => {
    const program = programOf(proc);
    return program ? forward(proc, program, name, args) : real(name, ...args);
  });
  // Node emits 'rejectionHandled' outside the context of the promise.
  wrap(process, 'emit', (real, name: string, ...args: unknown[]) => {
    const proc = name === 'rejectionHandled' ? rejectedIn.get(args[0] as object) : undefined;
    if (!proc) return real(name, ...args);
    proc.inside(() => proc.guard(() => programOf(proc)?.process.emit(name, ...args)));
    return true;
  });
  // A program's `process.env` is a Proxy, which cannot be cloned.
  route(globalThis, 'structuredClone', (proc, real, ...args: unknown[]) => {
    const env = programOf(proc)?.process.env;
    return real(...(env && args[0] === env ? args.with(0, { ...env }) : args));
  });
  // The global `console` is the program's only while it runs, and some code has kept the real one.
  for (const name of methodsOf(console)) {
    route(console, name, (proc, real, ...args: unknown[]) => {
      const own = programOf(proc)?.console;
      return own ? Reflect.get(own, name)?.(...args) : real(...args);
    });
  }
  // Before Node 24, each storage that has been used stays in a list, and slows every later promise.
  wrapClass<asyncHooks.AsyncLocalStorage<unknown>>(asyncHooks, 'AsyncLocalStorage', (real, ...args) => {
    const storage = real(...args);
    const proc = currentProcess();
    if (proc?.program) proc.afterExit(() => storage.disable());
    return storage;
  });
}

/** Passes on an event that Node emits on the real `process` for a program's code. */
function forward(proc: NodeProcess, program: NodeProgram, name: string, [value, detail]: unknown[]): boolean {
  if (name === 'uncaughtException') {
    proc.host.uncaught(value);
  } else if (name === 'unhandledRejection') {
    rejectedIn.set(Object(detail), proc);
    program.unhandledRejection(value, detail);
  } else if (name === 'warning' && Object(value).name === 'MaxListenersExceededWarning') {
    // Node gives its other warnings only once, so a later run of the same seed would print something else.
    proc.guard(() => program.process.emit(name, value));
  }
  return true;
}
