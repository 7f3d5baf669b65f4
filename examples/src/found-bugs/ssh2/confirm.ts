// On real sockets, the server's identification line reaches the client in one, two and three reads.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import ssh2 from 'ssh2';
import { HOST, listen, relay } from '../loopback.js';
import { sshServer } from './server.js';

const server = sshServer();
const serverPort = await listen(createServer((socket) => server.injectSocket(socket)));

/** Logs in through a relay that splits the identification line at `offsets`, and returns the outcome. */
async function login(offsets: number[]): Promise<string> {
  const relayPort = await relay(serverPort, async (fromServer, toClient) => {
    await once(fromServer, 'readable');
    const line: Buffer = fromServer.read();
    let start = 0;
    for (const end of [...offsets, line.length]) {
      toClient.write(line.subarray(start, end));
      start = end;
      // The client reads each piece before the next is sent, so the kernel cannot join them.
      await once(sock, 'data');
    }
    fromServer.pipe(toClient);
  });

  const sock = connect(relayPort, HOST);
  const client = new ssh2.Client().connect({ sock, username: 'ada' });
  const outcome = await new Promise<string>((resolve) => {
    client.on('ready', () => resolve('The login succeeded')).on('error', (error) => resolve(error.message));
  });
  sock.destroy();
  console.log(`Reads: ${offsets.length + 1}. ${outcome}.`);
  return outcome;
}

assert.equal(await login([]), 'The login succeeded');
assert.equal(await login([10]), 'The login succeeded');
assert.equal(await login([10, 15]), 'Handshake failed: signature verification failed');
