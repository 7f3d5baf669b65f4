import net from 'node:net';
import { expect, onTestFinished } from 'vitest';
import { start } from './program.ts';
import { eventually } from './websockets.ts';

export const CHAT = 'examples/dist/chat/main.js';

/** Runs the chat example for the length of the current test. */
export async function startChat(backend) {
  const server = start(process.execPath, [CHAT], { env: { ANYEVENT_BACKEND: backend } });
  const [, port, page, url] = await server.printed(/nc \S+ (\d+)\s+browser: +(\S+)\s+WebSocket: (\S+)\n/);
  expect(server.output.stdout).toContain(`on the ${backend} backend`);

  /** A TCP client, once it has been welcomed. */
  async function terminal() {
    const socket = net.connect(Number(port), '127.0.0.1').on('error', () => {});
    onTestFinished(() => void socket.destroy());
    const client = Object.assign(socket, {
      heard: '',
      hears: (text) => eventually(() => expect(client.heard.includes(text), text).toBe(true)),
    });
    socket.setEncoding('utf8').on('data', (text) => {
      client.heard += text;
    });
    await client.hears('Welcome');
    return client;
  }
  return { ...server, port, page, url, terminal };
}
