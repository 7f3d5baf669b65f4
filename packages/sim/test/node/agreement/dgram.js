import dgram from 'node:dgram';
import { once } from 'node:events';
import { brief, HOST, next } from './record.js';

const EVENTS = ['listening', 'connect', 'message', 'error', 'close'];

async function bound(record, party) {
  const socket = dgram.createSocket('udp4');
  record.follow(party, socket, EVENTS);
  await next(socket.bind(0, HOST), 'listening');
  return socket;
}

const close = (...sockets) => Promise.all(sockets.map((socket) => next(socket.close(), 'close')));

export const bodies = {
  async 'a datagram from an unbound socket, and its answer'(record) {
    const server = await bound(record, 'server');
    const client = dgram.createSocket('udp4');
    record.follow('client', client, EVENTS);
    const sent = (error, size) => record.note('client', 'sent', brief(error), size);
    client.send(['pi', new Uint8Array([110, 103])], server.address().port, 'localhost', sent);
    const [bytes, { port, ...from }] = await once(server, 'message');
    record.note('server', bytes, JSON.stringify(from), port === client.address().port, client.address().address);
    server.send('', port, from.address);
    record.note('client', (await next(client, 'message')).length);
    await close(client, server);
  },

  async 'a connected socket hears its peer alone'(record) {
    const [client, peer, stranger] = await Promise.all(
      ['client', 'peer', 'stranger'].map((name) => bound(record, name)),
    );
    client.connect(peer.address().port, HOST);
    await next(client, 'connect');
    record.note('client', client.remoteAddress().address);
    stranger.send('noise', client.address().port, HOST);
    client.send('hello');
    await next(peer, 'message');
    await new Promise((resolve) => setTimeout(resolve, 20));
    peer.send('answer', client.address().port, HOST);
    record.note('client', await next(client, 'message'));
    client.disconnect();
    await close(client, peer, stranger);
  },

  async 'a port in use, a datagram that is too large, and a socket with no address yet'(record) {
    const first = await bound(record, 'first');
    const second = dgram.createSocket('udp4');
    try {
      second.address();
    } catch (error) {
      record.note('second', brief(error));
    }
    record.note('second', brief(await next(second.bind(first.address().port, HOST), 'error')));
    const { port } = first.address();
    record.note('first', brief(await new Promise((resolve) => first.send(Buffer.alloc(65_508), port, HOST, resolve))));
    await close(first, second);
  },
};
