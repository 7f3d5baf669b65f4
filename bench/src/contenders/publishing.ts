// WebSocket servers that answer each message by publishing it to all their sockets. The clients are in another process.
import { createServer } from 'node:http';
import { createRequire } from 'node:module';
import { uwsBackend } from '@anyevent/backend-uws';
import { httpServer, type MessageSocket, useBackend } from '@anyevent/core';
import { WebSocketServer } from 'ws';
import { type Contender, callPeer, costOf, HOST, listen } from '../measure.js';

/** Starts a server that publishes each incoming message `burst` times in one turn, and returns its port. */
type Serve = (burst: number) => Promise<number>;

const TOPIC = 'news';
const SUBSCRIBERS = 200;
const BURST = 10;
const TURNS = 600;

const topics: Serve = async (burst) => {
  const join = (socket: MessageSocket): void => {
    socket.subscribe(TOPIC);
    socket.readEach((message) => {
      for (let left = burst; left > 0; left--) server.publish(TOPIC, message);
    });
  };
  const server = await httpServer({}, () => ({ webSocket: join }));
  return server.address.port;
};

const topicsOnUws: Serve = (burst) => {
  useBackend(uwsBackend());
  return topics(burst);
};

const bareUws: Serve = (burst) => {
  const uws = createRequire(import.meta.url)('uWebSockets.js');
  const app = uws.App().ws('/*', {
    open: (socket: { subscribe(topic: string): void }) => socket.subscribe(TOPIC),
    message(_socket: unknown, bytes: ArrayBuffer): void {
      const message = Buffer.from(bytes).toString();
      for (let left = burst; left > 0; left--) app.publish(TOPIC, message);
    },
  });
  return new Promise((resolve) => app.listen(HOST, 0, (token: unknown) => resolve(uws.us_socket_local_port(token))));
};

const sendLoop: Serve = (burst) => {
  const server = createServer();
  const sockets = new WebSocketServer({ server }).on('connection', (socket) =>
    socket.on('message', (bytes) => {
      const message = String(bytes);
      for (let left = burst; left > 0; left--) for (const each of sockets.clients) each.send(message);
    }),
  );
  return listen(server);
};

/** Measures the cost of one message to all the subscribers. */
function measure(serve: Serve, burst: number): Contender {
  return async () => {
    await callPeer('browsers', 'join', await serve(burst), SUBSCRIBERS);
    return costOf(TURNS * burst, (size) => callPeer('browsers', 'sendMessages', size / burst, burst));
  };
}

export const bursts = measure(topics, BURST);
export const burstsWs = measure(sendLoop, BURST);
export const burstsUws = measure(topicsOnUws, BURST);
export const burstsBareUws = measure(bareUws, BURST);
export const single = measure(topics, 1);
export const singleWs = measure(sendLoop, 1);
export const singleUws = measure(topicsOnUws, 1);
export const singleBareUws = measure(bareUws, 1);
