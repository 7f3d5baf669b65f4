import { isMainThread } from 'node:worker_threads';
import { pollThreads, threadHooks, threadPollInterval, waitForWakeFlag } from '@anyevent/backend-node/internal';
import { Loop } from '@anyevent/core/backend';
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

/** Creates the platform for Node, Bun and Deno: a relay thread that runs the node backend, started on first use. */
export function createPlatform(): Platform {
  const driver = new RelayDriver();
  const loop = new Loop(driver);
  const signals = new Signals();
  return {
    loop,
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
      driver.clock.pass(() => waitInterruptibly(Math.min(timeout, threadPollInterval()), wait));
      Relay.running?.receive();
      pollThreads();
    },
  };
}

function wait(timeout: number): void {
  if (Relay.running) Relay.running.wait(timeout);
  else waitForWakeFlag(timeout);
}
