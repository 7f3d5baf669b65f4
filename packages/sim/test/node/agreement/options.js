import dgram from 'node:dgram';
import { once } from 'node:events';
import net from 'node:net';
import os from 'node:os';
import { brief, HOST, listen, next, stop } from './record.js';

const hasIpv6 = os.networkInterfaces().lo?.some(({ address }) => address === '::1');
const [major, minor] = process.versions.node.split('.').map(Number);
const hasReusePort = major > 22 || (major === 22 && minor >= 12);

/** 'ok' at the event, or the error that came in its place. */
const outcome = (emitter, event) => once(emitter, event).then(() => 'ok', brief);

function resultOf(call) {
  try {
    return call() ?? 'ok';
  } catch (error) {
    return `${brief(error)} ${error.info?.code}`;
  }
}

export const bodies = {
  async 'localPort is the port that the peer sees, unless it is taken'(record) {
    const [first, second, spare] = [0, 1, 2].map(() => net.createServer((socket) => socket.resume()));
    const [port, otherPort, localPort] = await Promise.all([first, second, spare].map(listen));
    const sockets = [];
    const connect = async (options) => {
      const socket = net.connect({ host: HOST, port, localPort, ...options });
      sockets.push(socket);
      record.note('client', await outcome(socket, 'connect'));
    };
    await connect();
    await stop(spare);
    const [peer] = await Promise.all([
      next(first, 'connection'),
      connect({ keepAlive: true, keepAliveInitialDelay: 5000 }),
    ]);
    record.note('ports', peer.remotePort === localPort, sockets.at(-1).localPort === localPort);
    await connect();
    await connect({ port: otherPort });
    for (const socket of sockets) socket.destroy();
    await Promise.all([first, second].map(stop));
  },

  async 'UDP options check their values, and need a bound socket'(record) {
    const socket = dgram.createSocket('udp4');
    const CALLS = {
      setBroadcast: [true],
      setTTL: [0, 1, 255, 256],
      setMulticastTTL: [-2, 0, 255, 256],
      setMulticastLoopback: [true],
      setMulticastInterface: ['nonsense', '0.0.0.0', HOST],
      setRecvBufferSize: [10_000, 2 ** 31],
      setSendBufferSize: [20_000],
      getRecvBufferSize: [undefined],
      getSendBufferSize: [undefined],
    };
    const callAll = (party) => {
      for (const [name, values] of Object.entries(CALLS)) {
        for (const value of values)
          record.note(
            party,
            name,
            value,
            resultOf(() => socket[name](value)),
          );
      }
    };
    callAll('unbound');
    await next(socket.bind(0, HOST), 'listening');
    callAll('bound');
    record.note(
      'bound',
      resultOf(() => socket.addMembership('nonsense')),
    );
    await next(socket.close(), 'close');
  },

  async 'with reuseAddr, the newest UDP socket gets the datagrams'(record) {
    const [older, newer, plain] = [true, true, false].map((reuseAddr) =>
      dgram.createSocket({ type: 'udp4', reuseAddr }),
    );
    await next(older.bind(0, HOST), 'listening');
    const { port } = older.address();
    for (const socket of [newer, plain]) record.note('bind', await outcome(socket.bind(port, HOST), 'listening'));
    for (const socket of [newer, older]) {
      plain.send('ping', port, HOST);
      record.note('received', await next(socket, 'message'));
      await next(socket.close(), 'close');
    }
    await next(plain.close(), 'close');
  },

  ...(hasReusePort && {
    async 'with reusePort, servers divide the connections'(record) {
      const served = new Set();
      const [first, second, plain] = [0, 1, 2].map((index) =>
        net.createServer((socket) => served.add(index) && socket.end()),
      );
      await next(first.listen({ host: HOST, port: 0, reusePort: true }), 'listening');
      const at = { host: HOST, port: first.address().port };
      record.note('listen', await outcome(second.listen({ ...at, reusePort: true }), 'listening'));
      record.note('listen', await outcome(plain.listen(at), 'listening'));
      for (let count = 0; count < 64 && served.size < 2; count++) await next(net.connect(at).resume(), 'close');
      record.note('served by', served.size);
      await Promise.all([first, second].map(stop));
    },
  }),

  ...(hasIpv6 && {
    async 'loopback has an IPv6 address'(record) {
      record.note('lo', JSON.stringify(os.networkInterfaces().lo.find(({ family }) => family === 'IPv6')));
    },
  }),
};
