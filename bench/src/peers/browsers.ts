// The clients of the serving cases.
import { once } from 'node:events';
import net from 'node:net';
import WebSocket from 'ws';
import { check, HOST } from '../measure.js';
import { ASCII_LINE, HTTP_BODY } from '../samples.js';

const CONNECTIONS = 16;
const REQUEST = `GET /hello HTTP/1.1\r\nHost: ${HOST}\r\nUser-Agent: bench\r\nAccept: */*\r\n\r\n`;
const CHUNKED_BODY = `${HTTP_BODY}\r\n0\r\n\r\n`;

/** Sixteen keep-alive connections, each with one request at a time. */
export async function getMany(port: number, count: number): Promise<void> {
  const getSome = (): Promise<void> =>
    new Promise((resolve, reject) => {
      let left = count / CONNECTIONS;
      let response = '';
      const socket = net.connect({ host: HOST, port, noDelay: true }).setEncoding('latin1').on('error', reject);
      socket.write(REQUEST);
      socket.on('data', (text) => {
        response += text;
        if (!response.endsWith(HTTP_BODY) && !response.endsWith(CHUNKED_BODY)) return;
        check('the status', response.slice(9, 12), '200');
        response = '';
        if (--left > 0) socket.write(REQUEST);
        else socket.end(() => resolve());
      });
    });
  await Promise.all(Array.from({ length: CONNECTIONS }, getSome));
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

/** The first socket sends `count` text messages, each when all the sockets have received the one before. */
export function sendMessages(count: number): Promise<void> {
  return new Promise((resolve) => {
    let left = count * sockets.length;
    onMessage = (): void => {
      if (--left === 0) resolve();
      else if (left % sockets.length === 0) sockets[0]?.send(ASCII_LINE);
    };
    sockets[0]?.send(ASCII_LINE);
  });
}
