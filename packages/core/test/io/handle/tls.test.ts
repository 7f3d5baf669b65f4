import { randomBytes } from 'node:crypto';
import net from 'node:net';
import { nodeBackend } from '@anyevent/backend-node';
import { pureBackend } from '@anyevent/backend-pure';
import { all, condvar, Handle, io, line, rest, socketPair, tcpServer } from '@anyevent/core';
import { describe, expect } from 'vitest';
import { testOn } from '../../../../../test/support/backends.ts';
import { certificate } from '../../../../../test/support/certificate.ts';
import { listen, tcpPair, text } from '../../../../../test/support/peers.ts';

const { key, cert } = certificate();

/** Two streams with a man in the middle, who records what the first one writes. */
function tapped() {
  const [[client, left], [right, server]] = [socketPair({ capacity: Infinity }), socketPair({ capacity: Infinity })];
  const wire = [];
  const forward = (from, to, record) =>
    io(from, 'r', (watcher) => {
      const bytes = from.read();
      if (bytes === 'eof') watcher.stop();
      else record.push(bytes) && to.write(bytes);
    });
  const watchers = [forward(left, right, wire), forward(right, left, [])];
  return { streams: [client, server], right, wire, stop: () => watchers.map((watcher) => watcher.stop()) };
}

const SETTINGS = [nodeBackend, pureBackend].flatMap((create) => [true, false].map((stoppable) => [create, stoppable]));

describe.each(SETTINGS)('TLS on %o, stoppable: %s', (create, stoppable) => {
  const test = testOn(create);
  const testStopping = stoppable ? test : () => {};
  const SERVER = { key, cert, stoppable };
  const CLIENT = { ca: cert, peerName: 'localhost', stoppable };

  function secured(streams, clientOptions = {}, serverOptions = {}) {
    return [
      new Handle({ stream: streams[0], tls: 'connect', tlsOptions: CLIENT, ...clientOptions }),
      new Handle({ stream: streams[1], tls: 'accept', tlsOptions: SERVER, ...serverOptions }),
    ];
  }

  test('carries bulk data both ways at once, and half-closes', async () => {
    const payload = randomBytes(6 << 20);
    const handles = secured(await tcpPair(), { tlsOptions: { ...CLIENT, requireCloseNotify: true } });
    for (const handle of handles) {
      handle.pushWrite(payload);
      handle.pushShutdown();
    }
    for (const bytes of await all(handles.map((handle) => handle.read(rest()))))
      expect(payload.equals(bytes)).toBe(true);
    await all(handles.map((handle) => handle.close()));
  });

  testStopping('goes to TLS and back many times, over a stream that takes seven bytes at a time', async () => {
    for (const capacity of [7, 65536]) {
      const [client, server] = socketPair({ capacity }).map((stream) => new Handle({ stream }));
      for (let round = 0; round < 3; round++) {
        const started = all([client.startTls('connect', CLIENT), server.startTls('accept', SERVER)]);
        client.pushWrite('secret\n');
        const stopped = client.stopTls();
        client.pushWrite('plain\n');
        await started;
        expect([await server.read(line()), server.tls.protocol]).toEqual(['secret', 'TLSv1.3']);
        await all([stopped, server.stopTls()]);
        expect([await server.read(line()), server.tls, client.tls]).toEqual(['plain', undefined, undefined]);
      }
      await all([client.close(), server.close()]);
    }
  });

  testStopping("the peer's close_notify does not put this side's writes in plain text", async () => {
    const tap = tapped();
    const peerStopped = condvar();
    const [client, server] = secured(tap.streams, { onStopTls: () => peerStopped.send() });
    const stopped = server.stopTls();
    await peerStopped;
    client.pushWrite('still secret\n');
    await all([client.stopTls(), stopped]);
    client.pushWrite('in the clear\n');
    expect(await all([server.read(line()), server.read(line())])).toEqual(['still secret', 'in the clear']);
    expect(text(Buffer.concat(tap.wire))).not.toContain('still secret');
    expect(text(Buffer.concat(tap.wire))).toContain('in the clear');
    tap.stop();
    for (const handle of [client, server]) handle.destroy();
  });

  test('plain text sent ahead of the handshake never surfaces', async () => {
    const [client, server] = socketPair().map((stream) => new Handle({ stream }));
    client.pushWrite('STARTTLS\ninjected command\n');
    await server.read(line());
    const [started, read] = [server.startTls('accept', SERVER), server.read(line())];
    await expect(started).rejects.toMatchObject({ code: 'EPROTO', fatal: true, cause: expect.any(Error) });
    await expect(read).rejects.toBe(server.error);
    client.destroy();
  });

  test('a cut connection is an error only with requireCloseNotify', async () => {
    for (const requireCloseNotify of [false, true]) {
      const [client, server] = secured(await tcpPair(), { tlsOptions: { ...CLIENT, requireCloseNotify } });
      server.pushWrite('last\n');
      server.drained().cb(() => server.destroy());
      expect(await client.read(line())).toBe('last');
      const end = await client.next(line()).catch((error) => error.code);
      expect(end).toEqual(requireCloseNotify ? 'EPROTO' : { value: undefined, done: true });
      client.destroy();
    }
  });

  test('a client with no name to check fails, and one that connected uses the host', async () => {
    const [near, far] = await tcpPair();
    const nameless = new Handle({ stream: far });
    await expect(nameless.startTls('connect', { ca: cert, stoppable })).rejects.toThrow(/set peerName/);
    near.close();
    const heard = condvar();
    const server = await tcpServer({}, async (stream) => {
      const peer = new Handle({ stream });
      peer.pushWrite(line(), await peer.read(line()));
      peer.tlsAutostart(SERVER);
      heard.send(text(await peer.read(rest())));
      await peer.close();
    });
    const client = new Handle({ connect: server.address });
    client.pushWrite('hello\n');
    expect(await client.read(line())).toBe('hello');
    client.startTls('connect', { ca: cert, stoppable }).catch(() => {});
    client.pushWrite('sent by close()');
    await client.close();
    expect(await heard).toBe('sent by close()');
    server.stop();
  });

  test('a change to the options object holds from the next handshake', async () => {
    const tlsOptions = { peerName: 'localhost', verify: false, stoppable };
    const handshake = async () => {
      const handles = secured(await tcpPair(), { tlsOptions }, { onError() {} });
      handles[1].pushWrite('ok\n');
      const result = await handles[0].read(line()).catch((error) => error.code);
      for (const handle of handles) handle.destroy();
      return result;
    };
    expect(await handshake()).toBe('ok');
    tlsOptions.verify = true;
    expect(await handshake()).toBe('EPROTO');
    tlsOptions.ca = cert;
    expect(await handshake()).toBe('ok');
  });

  test('a server that says nothing, or hangs up, does not leave the handshake waiting', async () => {
    const connectTo = async (serve) => ({ host: '127.0.0.1', port: await listen(net.createServer(serve)) });
    const secure = { tls: 'connect', tlsOptions: { stoppable } };
    const silent = new Handle({ connect: await connectTo(() => {}), ...secure, connectTimeout: 300 });
    await expect(silent.read(line())).rejects.toMatchObject({ code: 'ETIMEDOUT' });
    const rude = new Handle({ connect: await connectTo((socket) => socket.resume().end()), ...secure });
    await expect(rude.read(line())).rejects.toThrow(/ended during the handshake/);
  });
});
