// On real sockets, the connection breaks once, and then again while the server replays the missed events.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { Server, type Socket } from 'socket.io';
import { io } from 'socket.io-client';
import { HOST, listen, relay } from '../loopback.js';

/** The start of the CONNECT packet, which the server sends after the replayed events. */
const CONNECT = '40{"sid"';

const http = createServer();
const server = new Server(http, { connectionStateRecovery: {} });

let connections = 0;
const port = await relay(await listen(http), (fromServer, toClient) => {
  if (++connections !== 2) {
    fromServer.pipe(toClient);
    return;
  }
  // The second connection ends just before the CONNECT packet.
  fromServer.on('data', (data: Buffer) => {
    const end = data.indexOf(CONNECT);
    toClient.write(end === -1 ? data : data.subarray(0, end));
    if (end !== -1) fromServer.destroy();
  });
});

const client = io(`http://${HOST}:${port}`, { transports: ['websocket'], reconnectionDelay: 20 });
const next = (event: string) => new Promise((resolve) => client.once(event, resolve));
const received: number[] = [];
client.on('count', (count: number) => received.push(count));

const socket: Socket = (await once(server, 'connection'))[0];
server.emit('count', 1);
await next('count');

// The client misses two events while its first connection is down.
socket.request.socket.resetAndDestroy();
server.emit('count', 2);
server.emit('count', 3);
await next('connect');

assert(client.recovered);
assert.deepEqual(received, [1, 2, 3, 2, 3]);
console.log(`The server emitted 1, 2, 3. The client received ${received.join(', ')}.`);
client.close();
await server.close();
