import { parseArgs } from 'node:util';
import { type ByteStream, currentBackend, signal, tcpServer, wsServer } from '@anyevent/core';
import { htmlPage, scriptPage } from './pages.js';
import { Room } from './room.js';
import { answerRequest, type Page } from './site.js';

const USAGE = `Usage: npm run example:chat -- [--tcp PORT] [--http PORT]

One chat room on loopback, for nc and for browsers. ANYEVENT_BACKEND chooses node, uws or pure.

  --tcp PORT   where nc connects (default: any free port)
  --http PORT  where the web page is (default: any free port)
  --help       show this text`;

/** Starts the servers. They and the room last until `stopping` is aborted. */
async function serve(ports: { tcp: string; http: string }, stopping: AbortSignal): Promise<void> {
  const room = new Room();
  const admit = (stream: ByteStream): void => room.admit(stream);
  stopping.addEventListener('abort', () => room.close());

  const pages = new Map<string, Page>([['/client.js', scriptPage()]]);
  const terminals = await tcpServer({ port: ports.tcp, signal: stopping }, admit);
  const site = await tcpServer({ port: ports.http, signal: stopping }, (stream) =>
    answerRequest(stream, pages, stopping),
  );
  // The page comes from another port, so its origin must be let in by name.
  const origins = ['127.0.0.1', 'localhost'].map((host) => `http://${host}:${site.address.port}`);
  const browsers = await wsServer({ origins, signal: stopping }, admit);
  pages.set('/', htmlPage(browsers.address.port));

  console.log(`Chat room on the ${currentBackend().name} backend. Ctrl-C ends it.
  terminal:  nc 127.0.0.1 ${terminals.address.port}
  browser:   ${origins[0]}/
  WebSocket: ws://127.0.0.1:${browsers.address.port}/`);
}

const shutdown = new AbortController();
try {
  const {
    tcp = '0',
    http = '0',
    help,
  } = parseArgs({
    options: { tcp: { type: 'string' }, http: { type: 'string' }, help: { type: 'boolean', short: 'h' } },
  }).values;
  if (help) console.log(USAGE);
  else {
    // Nothing calls process.exit: once the last watcher has stopped, the process ends by itself.
    for (const name of ['SIGTERM', 'SIGINT'] as const)
      signal(name, () => shutdown.abort(), { signal: shutdown.signal });
    await serve({ tcp, http }, shutdown.signal);
  }
} catch (error) {
  if (!shutdown.signal.aborted) {
    console.error(`chat: ${error instanceof Error ? error.message : error}`);
    process.exitCode = 1;
    shutdown.abort();
  }
}
