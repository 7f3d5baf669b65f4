import { isMainThread } from 'node:worker_threads';
import { pollThreads, threadHooks, threadPatience, waitForBell } from '@anyevent/backend-node/internal';
import type { Driver, Loop } from '@anyevent/core/backend';
import type { Outside } from '../scheduler/outside.js';
import { waitInterruptibly } from './interrupt/interrupts.js';
import { RelayDriver } from './main/driver.js';
import { networkHooks } from './main/network.js';
import { processHooks } from './main/process.js';
import { Relay } from './main/relay.js';
import { directTls } from './main/secure-stream.js';
import { Signals } from './main/signals.js';
import { fdHooks } from './main/system.js';
import { tlsHooks } from './main/tls.js';

export function createDriver(): Driver {
  return new RelayDriver();
}

/** The outside world on Node, Bun and Deno: a thread that runs the node backend, started at the first need. */
export function connectOutside(loop: Loop): Outside {
  const { clock } = loop.driver as RelayDriver;
  const signals = new Signals();
  return {
    hooks: {
      ...networkHooks(loop),
      tls: tlsHooks(loop, directTls),
      // Each of Deno's threads knows only the descriptors that it opened itself.
      fd: process.versions.deno ? undefined : fdHooks(loop),
      process: processHooks(loop),
      thread: threadHooks,
      signal: isMainThread ? signals : undefined,
    },
    get needsHost(): string | undefined {
      return signals.needingHost.size > 0 ? `a signal watcher (${[...signals.needingHost].join(', ')})` : undefined;
    },
    poll(timeout): void {
      clock.pass(() => waitInterruptibly(Math.min(timeout, threadPatience()), wait));
      Relay.running?.receive();
      pollThreads();
    },
  };
}

function wait(timeout: number): void {
  if (Relay.running) Relay.running.wait(timeout);
  else waitForBell(timeout);
}
