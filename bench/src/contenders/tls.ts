// TLS, by default and with `stoppable: false`. The bulk rows are in bulk.ts, and HTTPS is in http.ts.
import { once } from 'node:events';
import tls from 'node:tls';
import { Handle, line, tcpServer } from '@anyevent/core';
import { credentials } from '../credentials.js';
import { type Contender, callPeer, check, costOf, HOST, listen } from '../measure.js';

/** Starts an echo server, and returns its port. */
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
function measureEcho(serve: Serve): Contender {
  return async () => {
    const port = await serve(credentials());
    return costOf(80_000, (count) => callPeer('clients', 'exchange', 'tls', port, count, 1));
  };
}

export const echo = measureEcho(withHandles(true));
export const echoDirect = measureEcho(withHandles(false));
export const echoNode = measureEcho(withSockets);

/** Connects, verifies the server, has one line echoed, and closes. Each client builds its context once. */
type Connect = () => Promise<void>;

/** Both sides are in this process. No session is resumed. */
function measureHandshakes(serve: Serve, prepare: (pem: string, port: number) => Connect): Contender {
  return async () => {
    const pem = credentials();
    const connect = prepare(pem, await serve(pem));
    return costOf(1000, async (count) => {
      for (let done = 0; done < count; done++) await connect();
    });
  };
}

export const handshakeDirect = measureHandshakes(withHandles(false), (ca, port) => {
  const tlsOptions = { ca, peerName: 'localhost', stoppable: false };
  return async () => {
    const client = new Handle({ connect: { host: HOST, port }, tls: 'connect', tlsOptions });
    client.pushWrite(lines, 'hello');
    check('the echo', await client.read(lines), 'hello');
    await client.close();
  };
});

export const handshakeNode = measureHandshakes(withSockets, (ca, port) => {
  const options = { host: HOST, port, servername: 'localhost', secureContext: tls.createSecureContext({ ca }) };
  return async () => {
    const client = tls.connect(options).setNoDelay();
    client.write('hello\n');
    check('the echo', String((await once(client, 'data'))[0]), 'hello\n');
    await once(client.end(), 'close');
  };
});
