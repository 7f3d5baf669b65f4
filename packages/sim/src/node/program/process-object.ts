// A program's own `process`. It starts as a copy of the real one, and replaces what describes or changes the real process.
import { EventEmitter } from 'node:events';
import fs from 'node:fs';
import { isBuiltin } from 'node:module';
import { resolve } from 'node:path';
import realProcess from 'node:process';
import util from 'node:util';
import type { Launch } from '../../machine/extension.js';
import type { NodeProcess } from '../base/node-process.js';
import { notSimulated } from '../base/patch.js';
import { errno } from '../net/system-calls.js';
import { canBeCaught, checkSignal, signalName } from './signals.js';
import { createInputStream, createOutputStream } from './stdio.js';

/** The parts of `process` that depend on the rest of the program's runtime. */
export interface ProcessControl {
  /** Emits 'exit' and ends the process. */
  exit(): never;
  /** Ends the process without an event. */
  terminate(code: number | null, signal: string | null): never;
  signalSelf(signal: string): void;
  builtin(id: string): object;
}

export type ProcessObject = NodeJS.Process &
  EventEmitter & {
    exitCode: number | string | undefined;
    _exiting: boolean;
    /** The callback of `setUncaughtExceptionCaptureCallback`. */
    [CAPTURE]: ((error: unknown) => void) | null;
  };

export const CAPTURE = Symbol('capture');

/** The real process has these only because of how the test runner was started, or what it has done since. */
const NOT_COPIED =
  /^(_events|_eventsCount|_maxListeners|_?send|_?disconnect|connected|_?channel|mainModule|\w+Deprecation)$/;
const CHANGE_IDENTITY = ['setuid', 'seteuid', 'setgid', 'setegid', 'setgroups', 'initgroups'];

export function createProcessObject(proc: NodeProcess, launch: Launch, control: ProcessControl): ProcessObject {
  const self: ProcessObject = Object.create(Object.getPrototypeOf(realProcess));
  Reflect.apply(EventEmitter, self, []);
  let { cwd } = launch;
  let exitCode: number | undefined;
  let umask = 0o022;
  let stdin: object | undefined;

  const own = {
    title: 'node',
    argv0: 'node',
    argv: [realProcess.execPath, launch.file, ...launch.args],
    execArgv: [],
    env: createEnvironment(launch.env),
    pid: launch.pid,
    ppid: 1,
    stdout: createOutputStream(launch, 1),
    stderr: createOutputStream(launch, 2),
    get stdin(): object {
      stdin ??= createInputStream();
      return stdin;
    },
    openStdin: () => self.stdin.resume(),
    _rawDebug: (...args: unknown[]) => void self.stderr.write(`${util.format(...args)}\n`),
    _exiting: false,
    get exitCode(): number | undefined {
      return exitCode;
    },
    set exitCode(code: unknown) {
      exitCode = toExitCode(code);
    },
    exit(...code: [number?]): never {
      if (code.length > 0) self.exitCode = code[0];
      return control.exit();
    },
    reallyExit: (code = 0) => control.terminate(code, null),
    abort: () => control.terminate(null, 'SIGABRT'),
    kill(pid: number | string, signal: string | number = 'SIGTERM'): true {
      const name = typeof signal === 'number' ? signalName(signal) : signal;
      if (signal !== 0) checkSignal('signal', name);
      if (Number(pid) !== launch.pid && pid !== 0) throw systemError('ESRCH', 'kill');
      if (name) control.signalSelf(name);
      return true;
    },
    cwd: () => cwd,
    chdir(directory: string): void {
      const target = fs.realpathSync(resolve(cwd, directory));
      if (!fs.statSync(target).isDirectory()) throw systemError('ENOTDIR', 'chdir');
      cwd = target;
    },
    umask(mask?: number | string): number {
      const previous = umask;
      umask = typeof mask === 'string' ? Number.parseInt(mask, 8) : (mask ?? umask);
      return previous;
    },
    loadEnvFile(path: string | URL = '.env'): void {
      for (const [name, value] of Object.entries(util.parseEnv(fs.readFileSync(path, 'utf8'))))
        self.env[name] ??= value;
    },
    getBuiltinModule: (id: string) => (isBuiltin(id) ? control.builtin(id) : undefined),
    emitWarning(...args: Parameters<typeof toWarning>): void {
      const warning = toWarning(...args);
      if (warning.name !== 'DeprecationWarning' || !self.noDeprecation)
        self.nextTick(() => self.emit('warning', warning));
    },
    [CAPTURE]: null,
    setUncaughtExceptionCaptureCallback(callback: ProcessObject[typeof CAPTURE]): void {
      self[CAPTURE] = callback;
    },
    hasUncaughtExceptionCaptureCallback: () => self[CAPTURE] !== null,
    setSourceMapsEnabled(): void {},
  };

  Object.defineProperties(self, Object.getOwnPropertyDescriptors(own));
  for (const name of Object.getOwnPropertyNames(realProcess)) {
    if (!(name in self || NOT_COPIED.test(name))) copyProperty(self, name);
  }
  for (const name of CHANGE_IDENTITY) {
    Reflect.set(self, name, () => {
      throw notSimulated(proc, `process.${name}`, 'Give the program a setting that keeps its user and group.');
    });
  }
  Object.defineProperty(self, Symbol.toStringTag, { value: 'process' });
  self.on('newListener', (name: string) => {
    if (!canBeCaught(name)) throw systemError('EINVAL', 'uv_signal_start');
  });
  self.on('warning', (warning) => printWarning(self, warning));
  return self;
}

function copyProperty(target: object, name: string): void {
  const descriptor = Object.getOwnPropertyDescriptor(realProcess, name) as PropertyDescriptor;
  const { get, enumerable = false } = descriptor;
  if (get) Object.defineProperty(target, name, { get: get.bind(realProcess), enumerable, configurable: true });
  else Object.defineProperty(target, name, descriptor);
}

/** Like the real `process.env`, this turns every value that is assigned into a string. */
function createEnvironment(variables: Launch['env']): Record<string, string> {
  const env = Object.fromEntries(Object.entries(variables).filter(([, value]) => value !== undefined));
  // Node 26 would otherwise print it as a proxy.
  Object.defineProperty(env, util.inspect.custom, { value: () => ({ ...env }) });
  return new Proxy(env, { set: (_, name, value) => Reflect.set(env, name, `${value}`) });
}

function toExitCode(code: unknown): number | undefined {
  if (code === undefined || code === null) return undefined;
  const number = typeof code === 'string' && code !== '' && !Number.isNaN(Number(code)) ? Number(code) : code;
  if (Number.isInteger(number)) return number as number;
  const [Type, name] =
    typeof number === 'number' ? [RangeError, 'ERR_OUT_OF_RANGE'] : [TypeError, 'ERR_INVALID_ARG_TYPE'];
  throw Object.assign(new Type(`The "code" argument must be an integer. Received ${util.inspect(code)}`), {
    code: name,
  });
}

function systemError(code: string, syscall: string): Error {
  return Object.assign(new Error(`${syscall} ${code}`), { errno: errno(code), code, syscall });
}

type Warning = Error & { code?: unknown; detail?: unknown };

function toWarning(warning: string | Error, options?: unknown, code?: unknown): Warning {
  if (warning instanceof Error) return warning;
  const fields = typeof options === 'object' && options !== null ? options : { type: options, code };
  const { type, ...details } = fields as { type?: unknown };
  const known = Object.entries(details).filter(
    ([key, value]) => /^(code|detail)$/.test(key) && typeof value === 'string',
  );
  return Object.assign(
    new Error(warning),
    { name: typeof type === 'string' ? type : 'Warning' },
    Object.fromEntries(known),
  );
}

function printWarning({ env, pid, stderr }: ProcessObject, warning: Warning): void {
  if (env.NODE_NO_WARNINGS === '1') return;
  const code = warning.code ? `[${warning.code}] ` : '';
  stderr.write(`(node:${pid}) ${code}${warning}\n${warning.detail ? `${warning.detail}\n` : ''}`);
}
