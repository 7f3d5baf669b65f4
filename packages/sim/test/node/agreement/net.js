import { createHash } from 'node:crypto';
import net from 'node:net';
import { brief, HOST, listen, next, stop } from './record.js';

/** Both ends of a connection, and their 'close'. */
async function pair(record, options = {}) {
  const listener = net.createServer(options);
  const client = net.connect({ port: await listen(listener), host: HOST, ...options });
  const clientClosed = record.follow('client', client);
  const [server] = await Promise.all([next(listener, 'connection'), next(client, 'ready')]);
  listener.close();
  return { client, server, closed: Promise.all([clientClosed, record.follow('server', server)]) };
}

/** A server's port is closed on this address. Another process could take a port that was only released. */
const OTHER_HOST = '127.0.0.2';

export const bodies = {
  async 'an exchange, ended by the client'(record) {
    const { client, server, closed } = await pair(record);
    client.write('a', (error) => record.note('client', 'written', brief(error)));
    await next(server, 'data');
    server.write('b');
    await next(client, 'data');
    client.end('end');
    await closed;
    record.note('counts', client.bytesRead, client.bytesWritten, server.bytesRead, server.bytesWritten);
  },

  async 'a half-open connection'(record) {
    const { client, server, closed } = await pair(record, { allowHalfOpen: true });
    client.end('question');
    await next(server, 'end');
    record.note('server', server.readyState);
    server.end('answer');
    await closed;
  },

  async 'a refused connection, with a write waiting'(record) {
    const server = net.createServer();
    const socket = net.connect(await listen(server), OTHER_HOST);
    socket.write('early', (error) => record.note('client', 'written', brief(error)));
    await record.follow('client', socket);
    await stop(server);
  },

  async 'a socket that connects again after an error'(record) {
    const server = net.createServer((peer) => peer.end('second time'));
    const port = await listen(server);
    const socket = net.connect(port, OTHER_HOST);
    await record.follow('client', socket);
    socket.connect(port, HOST);
    await next(socket, 'close');
    await stop(server);
  },

  async 'a name with several addresses, of which the first refuses'(record) {
    const server = net.createServer((peer) => peer.end('found'));
    const addresses = [OTHER_HOST, HOST].map((address) => ({ address, family: 4 }));
    const lookup = (_name, _options, done) => process.nextTick(done, null, addresses);
    const socket = net.connect({
      host: 'two.test',
      port: await listen(server),
      lookup,
      autoSelectFamily: true,
      autoSelectFamilyAttemptTimeout: 60_000,
    });
    record.follow('client', socket, ['connectionAttempt', 'connectionAttemptFailed']);
    await record.follow('client', socket);
    await stop(server);
  },

  async 'destroyed before it has connected'(record) {
    const server = net.createServer((peer) => peer.on('error', () => {}).resume());
    const socket = net.connect(await listen(server), HOST);
    socket.once('connectionAttempt', () => process.nextTick(() => socket.destroy()));
    await record.follow('client', socket);
    await stop(server);
  },

  async 'writes just before destroy() are sent'(record) {
    const { client, closed } = await pair(record);
    client.write('a');
    client.write('b');
    client.cork();
    client.write(Buffer.from('c'));
    client.write('64', 'hex');
    client.write('é', 'utf8');
    client.uncork();
    client.destroy();
    await closed;
    record.parties.server = record.parties.server.map((line) => line.replace(/[^ -~]+/, '?'));
  },

  async resetAndDestroy(record) {
    const { client, closed } = await pair(record);
    client.resetAndDestroy();
    await closed;
  },

  async 'a write after the end of a peer that is gone'(record) {
    const { client, server, closed } = await pair(record, { allowHalfOpen: true });
    server.destroy();
    await next(client, 'end');
    const writer = setInterval(() => client.write('x'), 5);
    await closed;
    clearInterval(writer);
  },

  async 'a write after end()'(record) {
    const { client, closed } = await pair(record);
    client.end();
    client.write('late', (error) => record.note('client', 'written', brief(error)));
    await closed;
  },

  async 'an idle timeout, set again after it was cleared and after it has fired'(record) {
    const { client, closed } = await pair(record);
    client.setTimeout(3_600_000);
    client.setTimeout(0);
    client.setTimeout(10);
    await next(client, 'timeout');
    client.write('wakes the timer');
    await next(client, 'timeout');
    client.setTimeout(20);
    await next(client, 'timeout');
    client.setTimeout(0).end();
    await closed;
  },

  async 'a large transfer, with backpressure'(record) {
    const hash = createHash('sha1');
    const server = net.createServer((peer) => peer.on('data', (bytes) => hash.update(bytes)));
    const client = net.connect(await listen(server), HOST);
    const closed = record.follow('client', client);
    await next(client, 'ready');
    record.note('client', client.write(Buffer.alloc(16 * 1024 * 1024, 'abcde')), client.writableLength > 0);
    await next(client, 'drain');
    client.end('tail');
    await closed;
    record.note('server', hash.digest('hex'), client.bytesWritten);
    await stop(server);
  },

  async 'destroy() with a write under way'(record) {
    const server = net.createServer({ pauseOnConnect: true });
    const client = net.connect(await listen(server), HOST);
    const closed = record.follow('client', client);
    const [peer] = await Promise.all([next(server, 'connection'), next(client, 'ready')]);
    client.write(Buffer.alloc(32 * 1024 * 1024), (error) => record.note('client', 'written', brief(error)));
    client.destroy();
    await closed;
    peer.destroy();
    await stop(server);
  },

  async 'onread, which may pause after each buffer'(record) {
    const server = net.createServer((peer) => peer.end('0123456789'));
    const buffer = Buffer.alloc(3);
    let [text, paused] = ['', false];
    const callback = (size) => {
      if (paused) record.note('client', 'read while paused');
      text += buffer.toString('latin1', 0, size);
      paused = true;
      setImmediate(() => {
        paused = false;
        socket.resume();
      });
      return false;
    };
    const socket = net.connect({ port: await listen(server), host: HOST, onread: { buffer, callback } });
    await record.follow('client', socket);
    record.note('client', text);
    await stop(server);
  },

  async addresses(record) {
    const listener = net.createServer();
    await next(listener.listen(0, '0.0.0.0'), 'listening');
    const { port, ...address } = listener.address();
    const client = net.connect({ port, host: HOST, localAddress: '127.0.0.3' });
    const [server] = await Promise.all([next(listener, 'connection'), next(client, 'connect')]);
    record.note('listener', JSON.stringify(address));
    record.note('client', client.localAddress, client.localFamily, client.remoteAddress, client.remotePort === port);
    record.note('server', server.localAddress, server.remoteAddress, server.remotePort === client.localPort);
    client.destroy();
    server.destroy();
    await stop(listener);
  },

  async 'a port in use, and an address of another machine'(record) {
    const first = net.createServer();
    for (const at of [
      [await listen(first), HOST],
      [0, '192.0.2.1'],
    ]) {
      const second = net.createServer().listen(...at);
      record.note('second', brief(await next(second, 'error')), second.listening);
    }
    await stop(first);
  },

  async 'a server closes after its last connection, and drops those beyond its limit'(record) {
    const server = Object.assign(net.createServer(), { maxConnections: 1 });
    const closed = record.follow('server', server, ['listening', 'connection', 'drop', 'close']);
    const port = await listen(server);
    const first = net.connect(port, HOST);
    const [peer] = await Promise.all([next(server, 'connection'), next(first, 'connect')]);
    await record.follow('second', net.connect(port, HOST));
    server.close();
    record.follow('server', peer);
    first.end();
    await Promise.all([closed, next(peer, 'close')]);
  },

  async 'what follows a read: ticks, promises, immediates, closing, timers'(record) {
    const { client, server, closed } = await pair(record);
    const note = (text) => () => record.note('client', text);
    const timer = new Promise((resolve) => {
      client.once('data', () => {
        client.destroy();
        setTimeout(resolve);
        setImmediate(note('immediate'));
        Promise.resolve().then(note('promise'));
        process.nextTick(note('tick'));
      });
    });
    server.write('!');
    await Promise.all([closed, timer.then(note('timer'))]);
  },
};
