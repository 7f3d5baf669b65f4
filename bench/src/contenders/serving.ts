// HTTP and WebSocket servers. The clients are in another process.
import { createServer } from 'node:http';
import { createRequire } from 'node:module';
import type { Server } from 'node:net';
import { uwsBackend } from '@anyevent/backend-uws';
import { httpServer, type MessageSocket, useBackend } from '@anyevent/core';
import { fetchHandler } from '@anyevent/http';
import { createAdaptorServer } from '@hono/node-server';
import { Hono } from 'hono';
import { WebSocketServer } from 'ws';
import { type Contender, callPeer, costOf, HOST, listen } from '../measure.js';
import { HTTP_BODY } from '../samples.js';

type Serve = () => Promise<number>;

const TYPE = 'text/plain';

const onUws =
  (serve: Serve): Serve =>
  () => {
    useBackend(uwsBackend());
    return serve();
  };

const ours = async (handler: Parameters<typeof httpServer>[1]): Promise<number> =>
  (await httpServer({}, handler)).address.port;

/** Every server looks at one header, as a real handler would. */
const greeter: Serve = () =>
  ours((request) => ({ status: request.headers.host ? 200 : 400, headers: { 'content-type': TYPE }, body: HTTP_BODY }));

const nodeGreeter: Serve = () =>
  listen(
    createServer((request, response) => {
      response.statusCode = request.headers.host ? 200 : 400;
      response.setHeader('content-type', TYPE).end(HTTP_BODY);
    }),
  );

interface UwsResponse {
  writeStatus(status: string): UwsResponse;
  writeHeader(name: string, value: string): UwsResponse;
  end(body: string): void;
}

interface UwsRequest {
  forEach(each: (name: string, value: string) => void): void;
}

const uwsGreeter: Serve = () => {
  const uws = createRequire(import.meta.url)('uWebSockets.js');
  const greet = (response: UwsResponse, request: UwsRequest): void => {
    const headers: Record<string, string> = {};
    request.forEach((name, value) => {
      headers[name] = value;
    });
    response
      .writeStatus(headers.host ? '200 OK' : '400 Bad Request')
      .writeHeader('content-type', TYPE)
      .end(HTTP_BODY);
  };
  return new Promise((resolve) => {
    uws
      .App()
      .any('/*', greet)
      .listen(HOST, 0, (token: unknown) => resolve(uws.us_socket_local_port(token)));
  });
};

const app = (): Hono =>
  new Hono()
    .get('/hello', (context) => context.text(HTTP_BODY))
    .post('/orders', async (context) => context.json({ accepted: (await context.req.json()).item }));

const lazyHono: Serve = () => ours(fetchHandler(app().fetch, { overrideGlobalObjects: true }));
const honoOnItsServer: Serve = () => listen(createAdaptorServer(app()) as Server);

function requests(serve: Serve, count = 160_000, client = 'getMany'): Contender {
  return async () => {
    const port = await serve();
    return costOf(count, (size) => callPeer('browsers', client, port, size));
  };
}

export const request = requests(greeter);
export const requestUws = requests(onUws(greeter));
export const requestNode = requests(nodeGreeter);
export const requestBareUws = requests(uwsGreeter);
export const hono = requests(lazyHono, 96_000);
export const honoUws = requests(onUws(lazyHono), 96_000);
export const honoStandard = requests(() => ours(fetchHandler(app().fetch)), 32_000);
export const honoNode = requests(honoOnItsServer, 96_000);
export const honoPost = requests(lazyHono, 64_000, 'postMany');
export const honoPostUws = requests(onUws(lazyHono), 64_000, 'postMany');
export const honoPostNode = requests(honoOnItsServer, 64_000, 'postMany');

/** Sends each message to every socket: with one client that is an echo. */
const room = onUws(() => {
  const sockets: MessageSocket[] = [];
  const join = (socket: MessageSocket): void => {
    sockets.push(socket);
    socket.readEach((message) => {
      for (const each of sockets) each.send(message);
    });
  };
  return ours(() => ({ webSocket: join }));
});

const wsRoom: Serve = () => {
  const server = createServer();
  const sockets = new WebSocketServer({ server }).on('connection', (socket) =>
    socket.on('message', (bytes) => {
      const message = String(bytes);
      for (const each of sockets.clients) each.send(message);
    }),
  );
  return listen(server);
};

function measureMessages(serve: Serve, listeners: number, count: number): Contender {
  return async () => {
    await callPeer('browsers', 'join', await serve(), listeners);
    return costOf(count, (size) => callPeer('browsers', 'sendMessages', size));
  };
}

export const echo = measureMessages(room, 1, 120_000);
export const echoWs = measureMessages(wsRoom, 1, 120_000);
export const broadcast = measureMessages(room, 1000, 160);
export const broadcastWs = measureMessages(wsRoom, 1000, 160);
