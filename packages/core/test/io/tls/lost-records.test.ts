import { connect, createServer } from 'node:tls';
import {
  AnyEventError,
  condvar,
  currentBackend,
  Handle,
  io,
  line,
  socketPair,
  tcpConnect,
  tcpServer,
} from '@anyevent/core';
import { Stream } from '@anyevent/core/backend';
import { describe, expect, onTestFinished } from 'vitest';
import { testOnNode as test } from '../../../../../test/support/backends.ts';
import { certificate } from '../../../../../test/support/certificate.ts';
import { turns } from '../handle/kit.ts';

/** Passes on its first writes, and then fails for writes alone. The peer sees nothing of that, not even an end. */
class FailingStream extends Stream {
  kind = 'pipe';
  hasRoom = true;
  constructor(below, goodWrites) {
    super(currentBackend().loop);
    Object.assign(this, { below, goodWrites });
    io(below, 'r', (watcher) => {
      const bytes = below.read();
      if (bytes === 'eof') watcher.stop();
      else if (bytes !== 'again') this.receive(bytes);
    });
  }
  send(bytes) {
    if (this.goodWrites-- > 0) return this.below.write(bytes);
    this.failWrites(new AnyEventError('EIO', 'lost'));
    return bytes.length;
  }
  sendEnd() {}
  release() {
    this.below.close(0);
  }
}

const { key, cert } = certificate();

/** A client of a server that greets. Its writes are the hello, the last flight of the handshake, and what follows. */
async function client(maxVersion, goodWrites) {
  const server = createServer({ key, cert, maxVersion }, (socket) => socket.on('error', () => {}).write('hello\n'));
  await new Promise((listening) => server.listen(0, '127.0.0.1', listening));
  onTestFinished(() => void server.close());
  const stream = new FailingStream(await tcpConnect({ host: '127.0.0.1', port: server.address().port }), goodWrites);
  return new Handle({ stream, tls: 'connect', tlsOptions: { verify: false }, onError() {} });
}

describe.for(['TLSv1.2', 'TLSv1.3'])('a client of %s', (version) => {
  for (const shutsDown of [false, true]) {
    for (const [goodWrites, flight] of ['first', 'last'].entries()) {
      test(`fails if its ${flight} flight is lost${shutsDown ? ' ahead of a shutdown' : ''}`, async () => {
        const handle = await client(version, goodWrites);
        if (shutsDown) handle.pushShutdown();
        await expect(handle.read(line())).rejects.toMatchObject({ code: 'EIO' });
      });
    }
  }

  test('still gets its answer if only its close_notify is lost', async () => {
    const handle = await client(version, 2);
    handle.pushShutdown();
    expect(await handle.read(line())).toBe('hello');
    handle.destroy();
  });
});

describe('a server whose second write is lost', () => {
  async function accept(maxVersion) {
    const accepted = condvar();
    using server = await tcpServer({ host: '127.0.0.1', port: 0 }, (stream) => accepted.send(stream));
    const peer = connect({ host: '127.0.0.1', port: server.address.port, rejectUnauthorized: false, maxVersion });
    peer.on('error', () => {}).write('hello\n');
    onTestFinished(() => void peer.destroy());
    const stream = new FailingStream(await accepted, 1);
    return new Handle({ stream, tls: 'accept', tlsOptions: { key, cert }, onError() {} });
  }

  test('fails in TLS 1.2, where that ends the handshake', async () => {
    await expect((await accept('TLSv1.2')).read(line())).rejects.toMatchObject({ code: 'EIO' });
  });

  test('reads on in TLS 1.3, where that is only tickets', async () => {
    const handle = await accept('TLSv1.3');
    expect(await handle.read(line())).toBe('hello');
    handle.destroy();
  });
});

test('bytes that leave just before destroy() are not taken for lost', async () => {
  const [near, far] = socketPair();
  const stream = new FailingStream(near, Infinity);
  const handle = new Handle({ stream, tls: 'connect', tlsOptions: { verify: false } });
  const peer = new Handle({ stream: far, tls: 'accept', tlsOptions: { key, cert } });
  const exchange = async () => {
    handle.pushWrite('hello\n');
    expect(await peer.read(line())).toBe('hello');
    await turns();
  };
  await exchange();
  stream.setSending(true);
  await exchange();
  stream.setSending(false);
  handle.destroy();
  await handle.close();
  peer.destroy();
});
