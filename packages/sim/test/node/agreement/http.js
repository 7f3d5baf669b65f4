import http from 'node:http';
import http2 from 'node:http2';
import net from 'node:net';
import { text } from 'node:stream/consumers';
import { setTimeout as wait } from 'node:timers/promises';
import { gzipSync } from 'node:zlib';
import { brief, HOST, listen, next, stop } from './record.js';

const REQUEST = ['socket', 'finish', 'continue', 'response', 'upgrade', 'timeout', 'error', 'close'];
const MESSAGE = ['data', 'end', 'aborted', 'error', 'close'];

/** Runs `body` with the port of a server, which is stopped afterwards. */
async function serving(server, body) {
  await body(await listen(server));
  server.closeAllConnections?.();
  await stop(server);
}

/** Sends a request, records it and its response, and settles when both have closed. */
async function request(record, options, send = (outgoing) => outgoing.end()) {
  const outgoing = http.request({ host: HOST, agent: false, ...options });
  let responded;
  outgoing.on('response', (response) => {
    record.note('response', response.statusCode);
    responded = record.follow('response', response, MESSAGE);
  });
  const closed = record.follow('request', outgoing, REQUEST);
  send(outgoing);
  await closed;
  await responded;
  return outgoing;
}

/** All that a server answers to `input`, but for the date itself. */
async function raw(port, input) {
  const socket = net.connect(port, HOST);
  socket.write(input);
  return (await text(socket)).replace(/Date: \w{3}, \d\d \w{3} \d{4} [\d:]{8} GMT/g, 'Date: -');
}

export const bodies = {
  async 'a POST and its answer'(record) {
    const server = http.createServer((incoming, response) => {
      record.follow('incoming', incoming, MESSAGE);
      record.follow('reply', response, ['finish', 'close']);
      incoming.on('end', () => response.end('thanks'));
    });
    await serving(server, (port) => request(record, { port, method: 'POST' }, (outgoing) => outgoing.end('a body')));
  },

  async 'the bytes of pipelined replies'(record) {
    const server = http.createServer(({ url }, response) => {
      if (url === '/own') response.setHeader('Date', 'yesterday');
      if (url === '/none') response.sendDate = false;
      if (url === '/list') response.writeHead(200, ['A', '1', 'B', '2']);
      if (url === '/kept') response.writeHead(200, { Connection: 'keep-alive', A: ['1', '2'] });
      if (url === '/pairs')
        response.writeHead(200, [
          ['Content-Length', '6'],
          ['A', '1'],
        ]);
      if (url === '/set') response.setHeader('Transfer-Encoding', 'chunked').setHeader('connection', 'keep-alive');
      response.end(url);
    });
    const heads = ['/', '/own', '/none', '/list', '/kept', '/pairs', '/set'].map(
      (path) => `GET ${path} HTTP/1.1\r\nHost: a\r\n\r\n`,
    );
    await serving(server, async (port) =>
      record.note('client', await raw(port, `${heads.join('')}GET / HTTP/1.0\r\n\r\n`)),
    );
  },

  async 'an agent uses its connection again, and lets it go when the server does'(record) {
    const agent = new http.Agent({ keepAlive: true });
    const server = http.createServer((_, response) => response.end('ok'));
    record.follow('server', server, ['connection', 'request']);
    await serving(server, async (port) => {
      for (let count = 0; count < 2; count++)
        record.note('reused', (await request(record, { port, agent })).reusedSocket);
      const [[idle]] = Object.values(agent.freeSockets);
      server.closeIdleConnections();
      await record.follow('idle', idle, ['end', 'error', 'close']);
      record.note('reused', (await request(record, { port, agent })).reusedSocket);
    });
    agent.destroy();
  },

  async 'an agent has the same tables before and after its first request'(record) {
    const agent = new http.Agent({ keepAlive: true });
    const { freeSockets } = agent;
    await serving(
      http.createServer((_, response) => response.end()),
      async (port) => {
        await request(record, { port, agent });
        record.note('idle', Object.values(freeSockets).flat().length);
      },
    );
    agent.destroy();
  },

  async 'a server that hangs up, before its answer and in the middle of it'(record) {
    const server = http.createServer(({ url, socket }, response) => {
      if (url === '/before') socket.destroy();
      else response.write('part', () => socket.destroy());
    });
    await serving(server, async (port) => {
      for (const path of ['/before', '/middle']) await request(record, { port, path });
    });
  },

  async 'a reset in the middle of an upload'(record) {
    const server = http.createServer();
    await serving(server, async (port) => {
      const client = net.connect(port, HOST);
      client.write('POST / HTTP/1.1\r\nHost: a\r\nContent-Length: 9\r\n\r\nx');
      const [incoming, response] = await new Promise((resolve) => server.once('request', (...both) => resolve(both)));
      const closed = [
        record.follow('server', incoming, MESSAGE),
        record.follow('server', response, ['finish', 'close']),
      ];
      await next(incoming, 'data');
      client.resetAndDestroy();
      await Promise.all(closed);
    });
  },

  async 'a client that times out, and gives up'(record) {
    await serving(http.createServer(), (port) =>
      request(record, { port }, (outgoing) => outgoing.end(() => outgoing.setTimeout(20, () => outgoing.destroy()))),
    );
  },

  async 'Expect: 100-continue'(record) {
    const server = http.createServer(async (incoming, response) => response.end(await text(incoming)));
    const headers = { expect: '100-continue' };
    await serving(server, (port) =>
      request(record, { port, method: 'PUT', headers }, (outgoing) =>
        outgoing.on('continue', () => outgoing.end('go')),
      ),
    );
  },

  async 'an upgrade, whose handler sets a timer'(record) {
    const server = http.createServer().on('upgrade', (_incoming, socket) => {
      socket.resume().write('HTTP/1.1 101 Switching\r\nConnection: Upgrade\r\nUpgrade: x\r\n\r\n');
      setTimeout(() => socket.end('later'), 30);
    });
    await serving(server, async (port) => {
      const outgoing = http.get({ host: HOST, port, headers: { connection: 'Upgrade', upgrade: 'x' } });
      const [socket, head] = await new Promise((resolve) => outgoing.on('upgrade', (_, ...rest) => resolve(rest)));
      record.note('client', head + (await text(socket)));
    });
  },

  async 'headersTimeout, requestTimeout and a malformed request'(record) {
    const sockets = [];
    const server = http.createServer({ connectionsCheckingInterval: 50 });
    server.on('connection', (socket) => sockets.push(socket));
    const bytesRead = () => sockets.reduce((sum, socket) => sum + socket.bytesRead, 0);
    const inputs = [
      '',
      'GET /slow-head HTTP/1.1\r\n',
      'PUT /slow-body HTTP/1.1\r\nHost: a\r\nContent-Length: 2\r\n\r\nx',
      '\0',
    ];
    await serving(server, async (port) => {
      const answers = Promise.all(inputs.map((input) => raw(port, input)));
      // The limits apply only after the server has read every input, so that a pause cannot time out an unread one.
      while (bytesRead() < inputs.join('').length) await wait(5);
      Object.assign(server, { headersTimeout: 400, requestTimeout: 600 });
      for (const answer of await answers) record.note('client', answer);
    });
  },

  async 'fetch: a redirect, compression, a cut and a refusal'(record) {
    const server = http.createServer(({ url, socket }, response) => {
      if (url === '/moved') response.writeHead(302, { location: '/packed' }).end();
      else if (url === '/packed') response.writeHead(200, { 'content-encoding': 'gzip' }).end(gzipSync('unpacked'));
      else socket.destroy();
    });
    const get = (port, path) =>
      fetch(`http://${HOST}:${port}${path}`)
        .then((response) => response.text())
        .catch((error) => `${error.message}: ${brief(error.cause)}`);
    let used;
    await serving(server, async (port) => {
      used = port;
      for (const path of ['/moved', '/cut']) record.note('client', await get(port, path));
    });
    record.note('client', await get(used, '/'));
  },

  async 'HTTP/2 takes a date of undefined for none'(record) {
    const server = http2
      .createServer()
      .on('stream', (stream) => stream.respond({ date: undefined }, { endStream: true }));
    await serving(server, async (port) => {
      const session = http2.connect(`http://${HOST}:${port}`);
      const { date } = await next(session.request().resume(), 'response');
      record.note('date is current', Math.abs(Date.parse(date) - Date.now()) < 60_000);
      session.close();
    });
  },

  async 'HTTP/2'(record) {
    const server = http2.createServer(async (incoming, response) => response.end(await text(incoming)));
    await serving(server, async (port) => {
      const session = http2.connect(`http://${HOST}:${port}`);
      const stream = session.request({ ':method': 'POST' }).end('echo');
      const closed = record.follow('stream', stream, ['response', ...MESSAGE]);
      const { date } = await next(stream, 'response');
      await closed;
      record.note('date is current', Math.abs(Date.parse(date) - Date.now()) < 60_000);
      session.close();
      await record.follow('session', session, ['error', 'close']);
    });
  },
};
