import '@anyevent/sim/node';
import assert from 'node:assert/strict';
import type { Sim } from '@anyevent/sim';
import { Server } from 'socket.io';
import { io } from 'socket.io-client';

/** The server emits each number once, so the client must not receive any number twice. */
export async function recovery(sim: Sim): Promise<void> {
  sim.host('server', () => {
    const server = new Server(80, { connectionStateRecovery: {} });
    let count = 0;
    setInterval(() => server.emit('count', ++count), 10);
  });

  // Without `forceNew`, the package would reuse the connection manager of an earlier run.
  const client = io('http://server', { forceNew: true, transports: ['websocket'], reconnectionDelay: 20 });
  const received = new Set<number>();
  client.on('count', (count: number) => {
    assert(!received.has(count), `The client received event ${count} twice.`);
    received.add(count);
  });

  // A crash would restart the count, so this scenario only resets connections.
  await sim.chaos({ machines: ['server'], kinds: ['cut'], duration: 500, every: 100 });
}
