// The clients of the serving cases.
import { once } from 'node:events';
import net from 'node:net';
import WebSocket from 'ws';
import { check, HOST } from '../measure.js';
import { ASCII_LINE, HTTP_BODY } from '../samples.js';

const CONNECTIONS = 16;
const HEADERS = `Host: ${HOST}\r\nUser-Agent: bench\r\nAccept: */*\r\n`;
const ORDER = JSON.stringify({ item: 'mug', quantity: 2, note: 'leave it at the door' });
const ORDER_HEADERS = `Content-Type: application/json\r\nContent-Length: ${ORDER.length}\r\n`;

export function getMany(port: number, count: number): Promise<void> {
  return requestMany(port, count, `GET /hello HTTP/1.1\r\n${HEADERS}\r\n`, HTTP_BODY);
}

export function postMany(port: number, count: number): Promise<void> {
  const request = `POST /orders HTTP/1.1\r\n${HEADERS}${ORDER_HEADERS}\r\n${ORDER}`;
  return requestMany(port, count, request, '{"accepted":"mug"}');
}

/** Uses sixteen keep-alive connections, each with one request at a time. */
async function requestMany(port: number, count: number, request: string, body: string): Promise<void> {
  const chunkedBody = `${body}\r\n0\r\n\r\n`;
  const requestSome = (): Promise<void> =>
    new Promise((resolve, reject) => {
      let left = count / CONNECTIONS;
      let response = '';
      const socket = net.connect({ host: HOST, port, noDelay: true }).setEncoding('latin1').on('error', reject);
      socket.write(request);
      socket.on('data', (text) => {
        response += text;
        if (!response.endsWith(body) && !response.endsWith(chunkedBody)) return;
        check('the status', response.slice(9, 12), '200');
        response = '';
        if (--left > 0) socket.write(request);
        else socket.end(() => resolve());
      });
    });
  await Promise.all(Array.from({ length: CONNECTIONS }, requestSome));
}

const sockets: WebSocket[] = [];
let onMessage = (): void => {};

export async function join(port: number, count: number): Promise<void> {
  while (sockets.length < count) {
    const socket = new WebSocket(`ws://${HOST}:${port}`, { perMessageDeflate: false });
    socket.on('message', (bytes, isBinary) => {
      check('the message', isBinary || String(bytes), ASCII_LINE);
      onMessage();
    });
    await once(socket, 'open');
    sockets.push(socket);
  }
}

/** The first socket sends `count` text messages, each when every socket has received `burst` copies of the one before. */
export function sendMessages(count: number, burst = 1): Promise<void> {
  return new Promise((resolve) => {
    const perMessage = burst * sockets.length;
    let left = count * perMessage;
    onMessage = (): void => {
      if (--left === 0) resolve();
      else if (left % perMessage === 0) sockets[0]?.send(ASCII_LINE);
    };
    sockets[0]?.send(ASCII_LINE);
  });
}
