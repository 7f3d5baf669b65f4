import { type Driver, deriveWsClient, type Loop } from '@anyevent/core/backend';
import { sleepSync } from '../scheduler/blocking.js';
import { HostDriver } from '../scheduler/host-driver.js';
import type { Platform } from '../scheduler/platform.js';
import { WebSocketClient } from './websocket-client.js';

export function createDriver(): Driver {
  return new HostDriver();
}

/** Creates the platform for a page or a web worker, whose only I/O is WebSockets. */
export function createPlatform(loop: Loop): Platform {
  const client = new WebSocketClient();
  return {
    hooks: typeof WebSocket === 'function' ? { 'ws-client': deriveWsClient(loop, client), 'ws-messages': client } : {},
    get needsHostLoop(): string | undefined {
      return client.inUse ? 'a WebSocket' : undefined;
    },
    poll: sleepSync,
  };
}
