// One process sends to itself, with backpressure, so that both writing and reading are counted.
import { once } from 'node:events';
import net from 'node:net';
import { Duplex } from 'node:stream';
import tls from 'node:tls';
import { condvar, Handle, type HandleOptions, type TlsOptions, tcpServer } from '@anyevent/core';
import { credentials } from '../credentials.js';
import { type Contender, check, costOf, HOST, listen } from '../measure.js';

const PIECE = Buffer.alloc(64 * 1024, 'bulk');
const PIECES_IN_MIB = 16;

/** Sends this many pieces, and returns how many bytes arrived. */
type Transfer = (pieces: number) => Promise<number>;

function withHandles(secure: boolean, more: TlsOptions = {}): Transfer {
  const pem = secure ? credentials() : undefined;
  const side = (role: 'connect' | 'accept'): Pick<HandleOptions, 'tls' | 'tlsOptions'> =>
    pem
      ? {
          tls: role,
          tlsOptions: role === 'accept' ? { cert: pem, ...more } : { ca: pem, peerName: 'localhost', ...more },
        }
      : {};
  return async (pieces) => {
    const arrived = condvar<number>();
    const server = await tcpServer({}, (stream) => {
      let size = 0;
      const receiver = new Handle({ stream, ...side('accept') });
      receiver.onRead = (buffer) => {
        size += buffer.take().length;
      };
      receiver.closed.cb(() => arrived.send(size));
    });
    const sender = new Handle({ connect: server.address, ...side('connect') });
    for (let sent = 0; sent < pieces; sent++) if (!sender.pushWrite(PIECE)) await sender.drained();
    await sender.close();
    return arrived;
  };
}

/** A socket behind a JavaScript stream, which is what TLS needs in order to run on any stream, and to stop again. */
function layered(socket: net.Socket): Duplex {
  const duplex = new Duplex({
    read: () => socket.resume(),
    write: (bytes, _encoding, done) => socket.write(bytes, done),
    final: (done) => socket.end(done),
  });
  socket.on('data', (bytes) => duplex.push(bytes) || socket.pause()).on('end', () => duplex.push(null));
  return duplex;
}

function withSockets(kind: 'plain' | 'tls' | 'layered'): Transfer {
  const pem = kind === 'plain' ? undefined : credentials();
  return async (pieces) => {
    const server = pem ? tls.createServer({ key: pem, cert: pem }) : net.createServer();
    const arrived = new Promise<number>((resolve) => {
      server.on(pem ? 'secureConnection' : 'connection', (receiver: net.Socket) => {
        let size = 0;
        receiver.on('data', (bytes) => {
          size += bytes.length;
        });
        receiver.on('end', () => resolve(size));
      });
    });
    const listener =
      kind === 'layered'
        ? net.createServer({ allowHalfOpen: true }, (socket) => server.emit('connection', layered(socket)))
        : server;
    const raw = net.connect({ host: HOST, port: await listen(listener), allowHalfOpen: true });
    const socket = kind === 'layered' ? layered(raw) : raw;
    const sender = pem ? tls.connect({ socket, ca: pem, servername: 'localhost' }) : raw;
    for (let sent = 0; sent < pieces; sent++) if (!sender.write(PIECE)) await once(sender, 'drain');
    sender.end();
    return arrived;
  };
}

function measureTransfer(mebibytes: number, create: () => Transfer): Contender {
  return () => {
    const transfer = create();
    return costOf(mebibytes, async (size) => check('the size', await transfer(size * PIECES_IN_MIB), size * 2 ** 20));
  };
}

export const plain = measureTransfer(2048, () => withHandles(false));
export const plainNode = measureTransfer(2048, () => withSockets('plain'));
export const secure = measureTransfer(1024, () => withHandles(true));
export const secureDirect = measureTransfer(1024, () => withHandles(true, { stoppable: false }));
export const secureNode = measureTransfer(1024, () => withSockets('tls'));
export const secureLayered = measureTransfer(1024, () => withSockets('layered'));
