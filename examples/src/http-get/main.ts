import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { command, printable } from '../command.js';
import { httpGet } from './client.js';

const USAGE = `Usage: npm run example:http-get -- [URL]

Prints the status and the headers on standard error, and the body on standard output.
With no URL, it asks a server of its own.`;

async function show(url: string): Promise<void> {
  const { status, headers, body } = await httpGet(url);
  console.error(`status ${status}`);
  for (const [name, value] of headers) console.error(printable(`${name}: ${value}`));
  process.stdout.write(body);
}

async function demo(): Promise<void> {
  const server = createServer((request, response) => response.end(`Hello from ${request.url}\n`));
  await once(server.listen(0, '127.0.0.1').unref(), 'listening');
  await show(`http://127.0.0.1:${(server.address() as AddressInfo).port}/greeting`);
}

await command(USAGE, ([url]) => (url === undefined ? demo() : show(url)));
