import { createHash } from 'node:crypto';
import https from 'node:https';
import net from 'node:net';
import { text } from 'node:stream/consumers';
import tls from 'node:tls';
import { brief, HOST, listen, next, stop } from './record.js';

async function pair(record, { key, cert }, options = {}) {
  const listener = tls.createServer({ key, cert, ...options });
  const client = tls.connect({ port: await listen(listener), host: HOST, ca: cert, ...options });
  const clientClosed = record.follow('client', client);
  const [server] = await Promise.all([next(listener, 'secureConnection'), next(client, 'secureConnect')]);
  listener.close();
  return { client, server, closed: Promise.all([clientClosed, record.follow('server', server)]) };
}

const exchange = (maxVersion) => async (record, identity) => {
  const { client, server, closed } = await pair(record, identity, { maxVersion, ALPNProtocols: ['tea'] });
  record.note('agreed', client.getProtocol(), client.alpnProtocol, client.authorized, client.remoteAddress);
  client.write('a', (error) => record.note('client', 'written', brief(error)));
  await next(server, 'data');
  server.write('b');
  await next(client, 'data');
  client.end('end');
  await closed;
};

export const bodies = {
  'an exchange over TLS 1.3': exchange('TLSv1.3'),
  'an exchange over TLS 1.2': exchange('TLSv1.2'),

  async 'a certificate that is not trusted, and one for another name'(record, { key, cert }) {
    const server = tls.createServer({ key, cert }, (socket) => socket.on('error', () => {}).resume());
    const port = await listen(server);
    await record.follow('untrusted', tls.connect({ port, host: HOST }));
    await record.follow('misnamed', tls.connect({ port, host: HOST, ca: cert, servername: 'other.test' }));
    await stop(server);
  },

  async 'a peer that does not speak TLS, and one that hangs up'(record, { key, cert }) {
    const plain = net.createServer((socket) => socket.once('data', () => socket.end()));
    await record.follow('client', tls.connect({ port: await listen(plain), host: HOST }));
    const secure = tls.createServer({ key, cert });
    net
      .connect(await listen(secure), HOST)
      .on('error', () => {})
      .resume()
      .write('GET / HTTP/1.1\r\n\r\n');
    record.note('server', brief(await next(secure, 'tlsClientError')));
    await Promise.all([stop(plain), stop(secure)]);
  },

  async 'a client that stays silent'(record, { key, cert }) {
    const server = tls.createServer({ key, cert, handshakeTimeout: 30 });
    const client = net.connect(await listen(server), HOST);
    record.note('server', brief(await next(server, 'tlsClientError')));
    client.destroy();
    server.close();
  },

  async 'TLS in mid-stream, and then a reset below it'(record, { key, cert }) {
    const listener = net.createServer();
    const wire = net.connect(await listen(listener), HOST);
    const [peer] = await Promise.all([next(listener, 'connection'), next(wire, 'connect')]);
    peer.write('S');
    const server = new tls.TLSSocket(peer, { isServer: true, key, cert }).on('error', () => {});
    await next(wire, 'data');
    const client = tls.connect({ socket: wire, host: HOST, ca: cert });
    const closed = record.follow('client', client);
    server.write('!');
    await next(client, 'data');
    peer.resetAndDestroy();
    await closed;
    await stop(listener);
  },

  async 'a large transfer'(record, { key, cert }) {
    const server = tls.createServer({ key, cert }, (socket) => socket.end(Buffer.alloc(2_000_000, 'abc')));
    const hash = createHash('sha1');
    for await (const bytes of tls.connect({ port: await listen(server), host: HOST, ca: cert })) hash.update(bytes);
    record.note('client', hash.digest('hex'));
    await stop(server);
  },

  async 'https resumes its session'(record, { key, cert }) {
    const server = https.createServer({ key, cert }, ({ socket }, response) =>
      response.end(`${socket.isSessionReused()}`),
    );
    const options = { port: await listen(server), host: HOST, agent: new https.Agent({ ca: cert }) };
    for (let count = 0; count < 2; count++)
      record.note('client', await text(await next(https.get(options), 'response')));
    await stop(server);
  },
};
