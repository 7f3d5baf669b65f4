import { isMainThread } from 'node:worker_threads';
import { pollThreads, threadHooks, threadPollInterval, waitForWakeFlag } from '@anyevent/backend-node/internal';
import type { Driver, Loop } from '@anyevent/core/backend';
import type { Platform } from '../scheduler/platform.js';
import { waitInterruptibly } from './interrupt/interrupts.js';
import { fdHooks } from './main/descriptors.js';
import { directTls } from './main/direct-tls.js';
import { RelayDriver } from './main/driver.js';
import { fileHooks } from './main/files.js';
import { networkHooks } from './main/network.js';
import { processHooks } from './main/process.js';
import { Relay } from './main/relay.js';
import { Signals } from './main/signals.js';
import { tlsHooks } from './main/tls.js';

export function createDriver(): Driver {
  return new RelayDriver();
}

/** Creates the platform for Node, Bun and Deno: a relay thread that runs the node backend, started on first use. */
export function createPlatform(loop: Loop): Platform {
  const { clock } = loop.driver as RelayDriver;
  const signals = new Signals();
  return {
    hooks: {
      ...networkHooks(loop),
      tls: tlsHooks(loop, directTls),
      // Each of Deno's threads knows only the descriptors that it opened itself.
      fd: process.versions.deno ? undefined : fdHooks(loop),
      file: fileHooks,
      process: processHooks(loop),
      thread: threadHooks,
      signal: isMainThread ? signals : undefined,
    },
    get needsHostLoop(): string | undefined {
      return signals.needingHostLoop.size > 0
        ? `a signal watcher (${[...signals.needingHostLoop].join(', ')})`
        : undefined;
    },
    poll(timeout): void {
      clock.pass(() => waitInterruptibly(Math.min(timeout, threadPollInterval()), wait));
      Relay.running?.receive();
      pollThreads();
    },
  };
}

function wait(timeout: number): void {
  if (Relay.running) Relay.running.wait(timeout);
  else waitForWakeFlag(timeout);
}
