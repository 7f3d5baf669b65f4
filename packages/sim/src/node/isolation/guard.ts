// This is the last check before the real network. Code outside a simulation may use that at any time, even during a run,
// so a call is refused only if its async context or its stack shows that it comes from a machine.
import { AsyncResource } from 'node:async_hooks';
import dgram from 'node:dgram';
import dns from 'node:dns';
import http from 'node:http';
import { createRequire } from 'node:module';
import net from 'node:net';
import threads from 'node:worker_threads';
import { AnyEventError } from '@anyevent/core/backend';
import { currentProcess, currentRestriction, type NodeProcess, restricted } from '../base/node-process.js';
import { route, wrap, wrapClass } from '../base/patch.js';
import { ChannelWrap, ChildHandle, cares, spawnSync } from '../base/private-api.js';
import { QUERIES } from '../net/dns.js';

const STACK_DEPTH = 100;
const BOUND_OUTSIDE = { subject: 'a function that was bound to an async context outside the run', permanent: false };

/** The loader that ran a file, and the machine that it ran it for. */
export interface FileOwner {
  readonly loader: string;
  readonly caller: WeakRef<NodeProcess>;
}

/** The latest owner of each file that a machine has run, by the name that a stack frame has for it. */
const machineFiles = new Map<string, { readonly filename: string; readonly owner: FileOwner }>();
const { cache: realModules } = createRequire(process.execPath);

export function recordMachineFile(scriptName: string, filename: string, owner: FileOwner): void {
  machineFiles.set(scriptName, { filename, owner });
}

export function guardRealNetwork(): void {
  const guarded: [action: string, owner: object, names: string[]][] = [
    ['open a real connection', net.Socket.prototype, ['connect']],
    ['listen on a real port', net.Server.prototype, ['listen']],
    // These two can reuse a connection that is already open.
    ['send a real request', http.Agent.prototype, ['addRequest']],
    ['send a real request', globalThis, ['fetch']],
    ['use a real UDP socket', dgram.Socket.prototype, ['bind', 'connect', 'send']],
    ['look up a real name', cares, ['getaddrinfo', 'getnameinfo']],
    ['look up a real name', dns.promises, ['lookup', 'lookupService']],
    ['look up a real name', ChannelWrap.prototype, QUERIES],
    ['start a process', ChildHandle.prototype, ['spawn']],
    ['start a process', spawnSync, ['spawn']],
  ];
  for (const [action, owner, names] of guarded) {
    for (const name of names.filter((each) => each in owner)) {
      wrap(owner, name, (real, ...args: unknown[]) => {
        check(action);
        return real(...args);
      });
    }
  }
  wrapClass(threads, 'Worker', (real, ...args) => {
    check('start a thread');
    return real(...args);
  });

  // `AsyncResource.bind` and `AsyncLocalStorage.snapshot` use this method too.
  route(AsyncResource.prototype, 'runInAsyncScope', (proc, real, callback: () => unknown, ...rest: unknown[]) => {
    function checked(this: unknown, ...args: unknown[]): unknown {
      const call = (): unknown => Reflect.apply(callback, this, args);
      return currentProcess() ? call() : restricted(proc, BOUND_OUTSIDE, call);
    }
    return real(checked, ...rest);
  });
}

/** Throws if a machine's code is calling from outside its machine. The run fails even if the caller catches the error. */
function check(action: string): void {
  if (currentProcess()) return;
  const found = currentRestriction() ?? findMachineFile();
  if (!found) return;
  const message = `${found.subject} tried to ${action}: it runs outside any machine, so the call cannot be simulated`;
  const error = new AnyEventError('ENOTSUP', message);
  found.caller.deref()?.host.fail(error);
  throw error;
}

/** Looks on the stack for a file that only machines have loaded. */
function findMachineFile(): { subject: string; caller: WeakRef<NodeProcess> } | undefined {
  if (machineFiles.size === 0) return undefined;
  for (const scriptName of filesOnStack()) {
    const found = machineFiles.get(scriptName);
    if (!found || realModules[scriptName]) continue;
    return { subject: `${found.filename}, which ${found.owner.loader} loaded,`, caller: found.owner.caller };
  }
  return undefined;
}

function filesOnStack(): string[] {
  const { prepareStackTrace, stackTraceLimit } = Error;
  Error.prepareStackTrace = (_error, frames) => frames.map((frame) => frame.getScriptNameOrSourceURL() ?? '');
  Error.stackTraceLimit = STACK_DEPTH;
  try {
    const holder: { stack?: string[] } = {};
    Error.captureStackTrace(holder);
    return holder.stack ?? [];
  } finally {
    Object.assign(Error, { prepareStackTrace, stackTraceLimit });
  }
}
