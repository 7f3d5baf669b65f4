import { deriveWsClient, Loop } from '@anyevent/core/backend';
import { sleepSync } from '../scheduler/blocking.js';
import { HostDriver } from '../scheduler/host-driver.js';
import type { Platform } from '../scheduler/platform.js';
import { WebSocketClient } from './websocket-client.js';

/** Creates the platform for a page or a web worker, whose only I/O is WebSockets. */
export function createPlatform(): Platform {
  const loop = new Loop(new HostDriver());
  const client = new WebSocketClient();
  return {
    loop,
    hooks: typeof WebSocket === 'function' ? { 'ws-client': deriveWsClient(loop, client), 'ws-messages': client } : {},
    get needsHostLoop(): string | undefined {
      return client.inUse ? 'a WebSocket' : undefined;
    },
    poll: sleepSync,
  };
}
