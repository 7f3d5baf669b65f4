import type { Driver, Loop } from '@anyevent/core/backend';
import { pause } from '../scheduler/blocking.js';
import { HostDriver } from '../scheduler/host-driver.js';
import type { Outside } from '../scheduler/outside.js';
import { WebSocketClient } from './websocket-client.js';

export function createDriver(): Driver {
  return new HostDriver();
}

/** The outside world in a page or a web worker: the host's WebSocket. */
export function connectOutside(loop: Loop): Outside {
  const client = new WebSocketClient(loop);
  return {
    hooks: typeof WebSocket === 'function' ? { 'ws-client': client.streams, 'ws-messages': client.messages } : {},
    get needsHost(): string | undefined {
      return client.inUse ? 'a WebSocket' : undefined;
    },
    poll: pause,
  };
}
