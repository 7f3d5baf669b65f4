// TLS, by default and with `stoppable: false`. The bulk rows are in bulk.ts, and HTTPS is in http.ts.
import { once } from 'node:events';
import tls from 'node:tls';
import { Handle, line, tcpServer } from '@anyevent/core';
import { credentials } from '../credentials.js';
import { askPeer, type Contender, check, costOf, HOST, listen } from '../measure.js';

/** Starts an echo server, and gives its port. */
type Serve = (pem: string) => Promise<number>;

const lines = line();

function withHandles(stoppable: boolean): Serve {
  return async (pem) => {
    const tlsOptions = { cert: pem, stoppable };
    const server = await tcpServer({}, (stream) => {
      const peer = new Handle({ stream, tls: 'accept', tlsOptions });
      peer.readEach(lines, (text, handle) => handle.pushWrite(lines, text));
    });
    return server.address.port;
  };
}

const withSockets: Serve = (pem) =>
  listen(
    tls.createServer({ key: pem, cert: pem, noDelay: true }, (socket) =>
      socket.on('data', (bytes) => socket.write(bytes)),
    ),
  );

/** The client is in another process. */
function echoing(serve: Serve): Contender {
  return async () => {
    const port = await serve(credentials());
    return costOf(80_000, (count) => askPeer('clients', 'exchange', 'tls', port, count, 1));
  };
}

export const echo = echoing(withHandles(true));
export const echoDirect = echoing(withHandles(false));
export const echoNode = echoing(withSockets);

/** Connects, verifies the server, has one line echoed, and closes. Each client builds its context once. */
type Visit = () => Promise<void>;

/** Both sides are in this process. No session is resumed. */
function visiting(serve: Serve, prepare: (pem: string, port: number) => Visit): Contender {
  return async () => {
    const pem = credentials();
    const visit = prepare(pem, await serve(pem));
    return costOf(1000, async (count) => {
      for (let done = 0; done < count; done++) await visit();
    });
  };
}

export const handshakeDirect = visiting(withHandles(false), (ca, port) => {
  const tlsOptions = { ca, peerName: 'localhost', stoppable: false };
  return async () => {
    const client = new Handle({ connect: { host: HOST, port }, tls: 'connect', tlsOptions });
    client.pushWrite(lines, 'hello');
    check('the echo', await client.read(lines), 'hello');
    await client.close();
  };
});

export const handshakeNode = visiting(withSockets, (ca, port) => {
  const options = { host: HOST, port, servername: 'localhost', secureContext: tls.createSecureContext({ ca }) };
  return async () => {
    const client = tls.connect(options).setNoDelay();
    client.write('hello\n');
    check('the echo', String((await once(client, 'data'))[0]), 'hello\n');
    await once(client.end(), 'close');
  };
});
