// Echo servers. The client is in another process.
import { createServer } from 'node:http';
import { createRequire } from 'node:module';
import net from 'node:net';
import { createInterface } from 'node:readline';
import { pureBackend } from '@anyevent/backend-pure';
import { uwsBackend } from '@anyevent/backend-uws';
import { Handle, line, tcpServer, useBackend, wsServer } from '@anyevent/core';
import { WebSocketServer } from 'ws';
import { type Contender, callPeer, costOf, HOST, listen, residentBytes } from '../measure.js';
import type { Protocol } from '../peers/clients.js';

type Serve = () => Promise<number>;

const lines = line();

const handleLines: Serve = async () => {
  const server = await tcpServer({}, (stream) => {
    new Handle({ stream }).readEach(lines, (text, handle) => handle.pushWrite(lines, text));
  });
  return server.address.port;
};

const handleOnPure: Serve = () => {
  useBackend(pureBackend());
  return handleLines();
};

const bareNet: Serve = () =>
  listen(net.createServer({ noDelay: true }, (socket) => socket.on('data', (bytes) => socket.write(bytes))));

const readlineLines: Serve = () =>
  listen(
    net.createServer({ noDelay: true }, (socket) => {
      createInterface({ input: socket, crlfDelay: Infinity }).on('line', (text) => socket.write(`${text}\n`));
    }),
  );

const handleOnUws: Serve = async () => {
  useBackend(uwsBackend());
  const server = await wsServer({}, (stream) => {
    new Handle({ stream, onRead: (buffer, handle) => handle.pushWrite(buffer.take()) });
  });
  return server.address.port;
};

const bareUws: Serve = () => {
  const uws = createRequire(import.meta.url)('uWebSockets.js');
  const message = (socket: { send(bytes: ArrayBuffer, binary: boolean): void }, bytes: ArrayBuffer): void =>
    socket.send(bytes, true);
  return new Promise((resolve) => {
    uws
      .App()
      .ws('/*', { message })
      .listen(HOST, 0, (token: unknown) => resolve(uws.us_socket_local_port(token)));
  });
};

const wsLibrary: Serve = () => {
  const server = createServer();
  new WebSocketServer({ server }).on('connection', (socket) => socket.on('message', (bytes) => socket.send(bytes)));
  return listen(server);
};

function busy(serve: Serve, protocol: Protocol, count: number, inFlight: number): Contender {
  return async () => {
    const port = await serve();
    return costOf(count, (lineCount) => callPeer('clients', 'exchange', protocol, port, lineCount, inFlight));
  };
}

const IDLE_CONNECTIONS = 8000;

/** The first connections are not counted: they pay for compiled code and for the young heap's growth. */
function idle(serve: Serve, protocol: Protocol): Contender {
  return async () => {
    const port = await serve();
    await callPeer('clients', 'openIdle', protocol, port, IDLE_CONNECTIONS / 4);
    const before = await residentBytes();
    await callPeer('clients', 'openIdle', protocol, port, IDLE_CONNECTIONS);
    return { cost: ((await residentBytes()) - before) / IDLE_CONNECTIONS };
  };
}

export const single = busy(handleLines, 'tcp', 120_000, 1);
export const singlePure = busy(handleOnPure, 'tcp', 120_000, 1);
export const singleBare = busy(bareNet, 'tcp', 120_000, 1);
export const pipelined = busy(handleLines, 'tcp', 1_280_000, 16);
export const pipelinedReadline = busy(readlineLines, 'tcp', 384_000, 16);
export const memory = idle(handleLines, 'tcp');
export const memoryReadline = idle(readlineLines, 'tcp');

export const socket = busy(handleOnUws, 'ws', 120_000, 1);
export const socketBare = busy(bareUws, 'ws', 120_000, 1);
export const socketWs = busy(wsLibrary, 'ws', 120_000, 1);
export const socketMemory = idle(handleOnUws, 'ws');
export const socketMemoryWs = idle(wsLibrary, 'ws');
