// TLS on a TCP socket, through the layer and in direct mode. A user must not be able to tell them apart.
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import net from 'node:net';
import tls from 'node:tls';
import { nodeBackend } from '@anyevent/backend-node';
import { pureBackend } from '@anyevent/backend-pure';
import { all, chunk, condvar, Handle, line, rest, sleep, socketPair, tcpServer } from '@anyevent/core';
import { defineBackend } from '@anyevent/core/backend';
import { describe, expect } from 'vitest';
import { testOn } from '../../../../../test/support/backends.ts';
import { certificate } from '../../../../../test/support/certificate.ts';
import { listen, tcpPair, text } from '../../../../../test/support/peers.ts';
import { program } from '../../../../../test/support/program.ts';

const { key, cert } = certificate();
const BACKENDS = { node: nodeBackend, pure: pureBackend };
const PIECE = new Uint8Array(16 * 1024);

/** Only direct mode refuses a write below TLS. The byte would break the layer's session, so ask last. */
function isDirect({ stream }) {
  try {
    stream.write(Uint8Array.of(0));
    return false;
  } catch (error) {
    return error.code === 'EBUSY';
  }
}

const codeOf = (future) =>
  future.then(
    () => 'no error',
    (error) => error.code,
  );

async function until(condition) {
  while (!condition()) await sleep(1);
}

function suite(test, backend, stoppable) {
  const SERVER = { key, cert, stoppable };
  const CLIENT = { ca: cert, peerName: 'localhost', stoppable };
  const quiet = (stream, options) => new Handle({ stream, onError() {}, ...options });

  async function secured(client = {}, server = {}) {
    const handles = (await tcpPair()).map((stream) => quiet(stream));
    await all([
      handles[0].startTls('connect', { ...CLIENT, ...client }),
      handles[1].startTls('accept', { ...SERVER, ...server }),
    ]);
    return handles;
  }

  async function converseAndEnd(client, server) {
    client.pushWrite('ping\n');
    expect(await server.read(line())).toBe('ping');
    server.pushWrite('pong\n');
    expect(await client.read(line())).toBe('pong');
    expect([client, server].map(isDirect)).toEqual([!stoppable, !stoppable]);
    for (const handle of [client, server]) handle.destroy();
  }

  /** A Handle, and a server of Node's own: its TLS socket, and the connection below that. */
  async function toNode(options = {}) {
    const server = tls.createServer({ key, cert, allowHalfOpen: true });
    const sockets = Promise.all([once(server, 'secureConnection'), once(server, 'connection')]);
    const connect = { host: '127.0.0.1', port: await listen(server) };
    const handle = new Handle({ connect, tls: 'connect', tlsOptions: CLIENT, onError() {}, ...options });
    const [[peer], [wire]] = await sockets;
    return { handle, wire, peer: peer.on('error', () => {}) };
  }

  test('STARTTLS: queued plain text goes ahead of the handshake, on both sides', async () => {
    const [client, server] = (await tcpPair()).map((stream) => quiet(stream));
    client.pushWrite('STARTTLS\n');
    server.pushRead(line(), () => {
      server.pushWrite('go ahead\n');
      server.startTls('accept', SERVER);
    });
    expect(await client.read(line())).toBe('go ahead');
    await client.startTls('connect', CLIENT);
    await converseAndEnd(client, server);
  });

  test('a ClientHello that was read already goes to the handshake, whichever side had connected', async () => {
    for (const reversed of [false, true]) {
      const streams = await tcpPair();
      const [client, server] = (reversed ? streams.reverse() : streams).map((stream) => quiet(stream));
      client.pushWrite('STARTTLS\n');
      client.startTls('connect', CLIENT);
      await server.read(line());
      await until(() => server.readBuffer.length + server.stream.unread > 0);
      await server.startTls('accept', { ...SERVER, identities: { localhost: { key, cert } } });
      await converseAndEnd(client, server);
    }
  });

  test('a side that has connected can accept, by name', async () => {
    const [server, client] = (await tcpPair()).map((stream) => quiet(stream));
    server.startTls('accept', { stoppable, identities: { localhost: { key, cert } } });
    await sleep(1);
    await client.startTls('connect', CLIENT);
    await converseAndEnd(client, server);
  });

  test('tlsAutostart', async () => {
    const [near, far] = await tcpPair();
    const server = quiet(far);
    server.tlsAutostart(SERVER);
    await converseAndEnd(quiet(near, { tls: 'connect', tlsOptions: CLIENT }), server);
  });

  test('more plain text than the socket takes at once is sent first too', async () => {
    const [client, server] = (await tcpPair()).map((stream) => quiet(stream));
    const preamble = randomBytes(8 << 20);
    client.pushWrite(preamble);
    const started = client.startTls('connect', CLIENT);
    client.pushWrite('secret\n');
    expect(preamble.equals(await server.read(chunk(preamble.length)))).toBe(true);
    await all([started, server.startTls('accept', SERVER)]);
    expect(await server.read(line())).toBe('secret');
    await all([client.close(), server.close()]);
  });

  test('plain text sent ahead of the handshake never surfaces', async () => {
    for (const [role, options] of Object.entries({ accept: SERVER, connect: CLIENT })) {
      const [peer, handle] = (await tcpPair()).map((stream) => quiet(stream));
      peer.pushWrite('STARTTLS\ninjected command\n');
      await handle.read(line());
      const [started, read] = [handle.startTls(role, options), handle.read(line())];
      await expect(started).rejects.toMatchObject({ code: 'EPROTO', fatal: true, cause: expect.any(Error) });
      await expect(read).rejects.toBe(handle.error);
      peer.destroy();
    }
  });

  test('an end before or during the handshake is EPROTO, and a reset keeps its code', async () => {
    for (const [role, options] of Object.entries({ accept: SERVER, connect: CLIENT })) {
      for (const when of ['before', 'behind some bytes', 'during']) {
        const [peer, handle] = (await tcpPair()).map((stream) => quiet(stream));
        if (when === 'behind some bytes') peer.pushWrite(Uint8Array.of(22, 3));
        peer.pushShutdown();
        if (when !== 'during') await until(() => handle.stream.isReady('r') || handle.stream.read() === 'eof');
        await expect(handle.startTls(role, options), `${role}, ${when}`).rejects.toMatchObject({
          code: 'EPROTO',
          message: expect.stringMatching(/^TLS with 127.0.0.1:\d+ failed: the stream ended during the handshake$/),
        });
        peer.destroy();
      }
    }
    const port = await listen(net.createServer((socket) => socket.once('data', () => socket.resetAndDestroy())));
    const handle = new Handle({ connect: { host: '127.0.0.1', port }, tls: 'connect', tlsOptions: CLIENT });
    expect(await codeOf(handle.read(line()))).toBe('ECONNRESET');
  });

  test('options that cannot be used are EPROTO, and close the connection', async () => {
    const [peer, handle] = (await tcpPair()).map((stream) => quiet(stream));
    const failure = { code: 'EPROTO', message: expect.stringMatching(/needs a certificate/) };
    await expect(handle.startTls('accept', { stoppable })).rejects.toMatchObject(failure);
    expect(await peer.read(rest())).toHaveLength(0);
    peer.destroy();
  });

  test('a bad record is EPROTO, after the bytes that came before it', async () => {
    const { handle, peer, wire } = await toNode();
    await new Promise((resolve) => peer.write('good\n', resolve));
    wire.write(Buffer.concat([Buffer.from('1703030020', 'hex'), Buffer.alloc(32)]));
    expect(await handle.read(line())).toBe('good');
    await expect(handle.read(line())).rejects.toMatchObject({
      code: 'EPROTO',
      message: expect.stringMatching(/failed: decryption failed or bad record mac$/),
    });
  });

  test('a reset is ECONNRESET, and never the end of the stream', async () => {
    const { handle, peer, wire } = await toNode();
    peer.write('first\n');
    await handle.read(line());
    wire.resetAndDestroy();
    expect(await codeOf(handle.read(rest()))).toBe('ECONNRESET');
  });

  test('a reset that comes with the last bytes is no end of the stream', async () => {
    for (const size of [10, 40_000, 300_000]) {
      const { handle, peer, wire } = await toNode();
      peer.once('data', () => peer.write(Buffer.alloc(size), () => wire.resetAndDestroy()));
      handle.pushWrite('request');
      expect(await codeOf(handle.read(rest())), String(size)).toBe('ECONNRESET');
    }
  });

  test('a reset is no end of the stream either if close_notify meets it first', async () => {
    const { handle, peer, wire } = await toNode();
    peer.write('first\n');
    await handle.read(line());
    // Both happen before the next poll. The reset comes first, because a relay thread could write at once.
    wire.resetAndDestroy();
    handle.pushShutdown();
    handle.flush();
    expect(await codeOf(handle.read(rest()))).toBe('ECONNRESET');
  });

  test('a shutdown during the handshake becomes close_notify, and the other direction goes on', async () => {
    for (const shutting of [0, 1]) {
      const options = [CLIENT, SERVER].map((each, side) => ({ ...each, requireCloseNotify: side !== shutting }));
      const handles = (await tcpPair()).map((stream, side) =>
        quiet(stream, { tls: ['connect', 'accept'][side], tlsOptions: options[side] }),
      );
      const [first, other] = shutting ? handles.reverse() : handles;
      first.pushShutdown();
      expect(await other.read(rest())).toHaveLength(0);
      other.pushWrite('still heard');
      const [heard] = await all([first.read(rest()), other.close()]);
      expect(text(heard)).toBe('still heard');
      await first.close();
    }
  });

  test('destroy sends what was written, and no close_notify', async () => {
    const [client, server] = await secured({}, { requireCloseNotify: true });
    server.pushWrite('hello\n');
    await client.read(line());
    client.pushWrite('last\n');
    client.destroy();
    expect(await server.read(line())).toBe('last');
    expect(await codeOf(server.read(rest()))).toBe('EPROTO');
    await client.close();
  });

  test('bytes that come with the handshake wait for checkPeer, and are dropped if it refuses', async () => {
    for (const passes of [true, false]) {
      const [near, far] = await tcpPair();
      const client = quiet(near, { tls: 'connect', tlsOptions: CLIENT });
      client.pushWrite('early\n');
      client.close().cb(() => {});
      const events = [];
      const checkPeer = () => events.push('check') && passes;
      const server = quiet(far, { tls: 'accept', tlsOptions: { ...SERVER, checkPeer } });
      server.readEach(line(), (each) => events.push(each));
      await server.closed;
      expect([events, server.error?.code]).toEqual(passes ? [['check', 'early'], undefined] : [['check'], 'EPROTO']);
    }
  });

  test("a server that checkPeer refuses never sees the client's certificate", async () => {
    const [client, server] = (await tcpPair()).map((stream) => quiet(stream));
    const results = [
      client.startTls('connect', { ...CLIENT, key, cert, checkPeer: () => false }),
      server.startTls('accept', { ...SERVER, verify: true, ca: cert }),
    ];
    expect(await Promise.all(results.map(codeOf))).not.toContain('no error');
  });

  /** Writes until a piece has waited for a while. */
  async function congest(handle) {
    for (let pieces = 0; pieces < 8192; pieces++) {
      handle.pushWrite(PIECE);
      for (let waits = 0; handle.writeBuffered > 0; waits++) {
        if (waits === 30) return (pieces + 1) * PIECE.length;
        await sleep(waits < 10 ? 0 : 5);
      }
    }
    throw new Error('it took any amount that nobody reads');
  }

  test('a reader that waits holds the writer back, and then gets everything', async () => {
    const [client, server] = await secured();
    const size = await congest(client);
    const [received] = await all([server.read(rest()), client.close()]);
    expect(received.length).toBe(size);
    await server.close();
  });

  test('a peer that does not read meets writeTimeout, or linger', async () => {
    for (const setting of ['writeTimeout', 'linger']) {
      const [client, server] = await secured();
      client.pushWrite(new Uint8Array(64 << 20));
      client[setting] = 50;
      if (setting === 'writeTimeout') await client.closed;
      expect(await codeOf(client.close())).toBe('ETIMEDOUT');
      server.destroy();
    }
  });

  test('one write to a connection that was reset is reported, after the answer that explains it', async () => {
    const { handle, peer, wire } = await toNode();
    await new Promise((resolve) => peer.write('go away\n', resolve));
    await until(() => handle.tls);
    // No turn follows the reset: once the stream has heard of it, a write fails at once.
    wire.resetAndDestroy();
    const answer = handle.read(line());
    handle.pushWrite('lost');
    handle.flush();
    expect(await answer).toBe('go away');
    await handle.closed;
    expect(await codeOf(handle.close())).toMatch(/^(EPIPE|ECONNRESET)$/);
  });

  test('a write fails, and does not hang, if a reset came with the end of the handshake', async () => {
    const outcome = condvar();
    using server = await tcpServer({}, (stream) => {
      const handle = quiet(stream, { tls: 'accept', tlsOptions: SERVER });
      handle.pushWrite(new Uint8Array(1 << 20));
      handle.closed.cb(() => outcome.send(handle.error.code));
    });
    const wire = net.connect(server.address);
    await once(wire, 'connect');
    tls.connect({ socket: wire, rejectUnauthorized: false }, () => setImmediate(() => wire.resetAndDestroy()));
    expect(await outcome).toMatch(/^(EPIPE|ECONNRESET)$/);
  });

  test('a close_notify that cannot be sent loses none of the bytes before it', async () => {
    const { handle, peer, wire } = await toNode();
    handle.pushWrite('hi');
    await once(peer, 'data');
    peer.write('ok\n');
    await handle.read(line());
    await once(wire.resetAndDestroy(), 'close');
    await handle.close();
  });

  test('handle.stream stays the connection: it has the addresses, and ends with the Handle', async () => {
    const streams = await tcpPair();
    const addresses = streams.map(({ localAddress }) => localAddress);
    const [client, server] = streams.map((stream) => quiet(stream));
    await all([client.startTls('connect', CLIENT), server.startTls('accept', SERVER)]);
    client.keepAlive = true;
    expect(client.stream).toBe(streams[0]);
    expect([client.stream.localAddress, client.stream.remoteAddress]).toEqual(addresses);
    const read = client.read(line());
    client.stream.close();
    expect(await codeOf(read)).toBe('EBADF');
    await server.read(rest()).catch(() => {});
    server.destroy();
    expect(() => streams[1].read()).toThrow(expect.objectContaining({ code: 'EBADF' }));
  });

  test('a process stays for its last bytes and close_notify, and not for an idle connection', async () => {
    const received = [];
    const over = condvar();
    using server = await tcpServer({}, async (stream) => {
      const peer = quiet(stream, { tls: 'accept', tlsOptions: { key, cert, requireCloseNotify: true } });
      const size = await peer.read(rest()).then(
        ({ length }) => length,
        () => 'cut',
      );
      peer.destroy();
      if (received.push(size) === 2) over.send();
    });
    const { done } = program(
      `const open = () => new ae.Handle({ connect: ${JSON.stringify(server.address)} });
      const [idle, busy] = [open(), open()];
      await ae.all([idle, busy].map((handle) => handle.startTls('connect', ${JSON.stringify(CLIENT)})));
      busy.pushWrite(new Uint8Array(3 << 20));
      busy.pushShutdown();`,
      { backend },
    );
    expect(await done).toMatchObject({ code: 0, stderr: '' });
    await over;
    expect(received.toSorted()).toEqual([3 << 20, 'cut']);
  });

  test('a client that only writes and half-closes loses nothing to late session tickets', async () => {
    const received = condvar();
    const server = tls.createServer({ key, cert }, (socket) => {
      let size = 0;
      socket.on('data', ({ length }) => (size += length)).on('end', () => received.send(size));
    });
    const serverPort = await listen(server);
    // The proxy delays the client's last handshake message, so the server's tickets follow the client's pushShutdown().
    const proxy = net.createServer({ allowHalfOpen: true }, (near) => {
      const far = net.connect({ port: serverPort, host: '127.0.0.1', allowHalfOpen: true });
      near.on('error', (error) => received.ready || received.send(error.code));
      far.on('error', () => {}).pipe(near);
      near.once('data', async (hello) => {
        near.pause();
        far.write(hello);
        await client.printed(/secure/);
        // A client that does not wait for the tickets has exited by then.
        await Promise.race([client.done, sleep(300)]);
        near.pipe(far);
      });
    });
    const client = program(
      `const connect = '127.0.0.1:${await listen(proxy)}';
      const handle = new ae.Handle({ connect, tls: 'connect', tlsOptions: ${JSON.stringify(CLIENT)} });
      handle.pushWrite(new Uint8Array(1 << 20));
      handle.pushShutdown();
      handle.onStartTls = () => console.log('secure');`,
      { backend },
    );
    expect(await received).toBe(1 << 20);
    expect(await client.done).toMatchObject({ code: 0, stderr: '' });
  });
}

describe.each(Object.keys(BACKENDS))('on %s', (backend) => {
  const create = BACKENDS[backend];
  describe('the layer', () => suite(testOn(create), backend, true));
  describe('direct mode', () => suite(testOn(create), backend, false));

  async function takesDirectWay([near, far], more = {}) {
    const [client, server] = [near, far].map((stream) => new Handle({ stream }));
    await all([
      client.startTls('connect', { verify: false, stoppable: false, ...more }),
      server.startTls('accept', { key, cert }),
    ]);
    const direct = isDirect(client);
    for (const handle of [client, server]) handle.destroy();
    return direct;
  }

  testOn(create)('the layer stays for requireCloseNotify, and for other streams', async () => {
    expect(await takesDirectWay(await tcpPair())).toBe(true);
    expect(await takesDirectWay(await tcpPair(), { requireCloseNotify: true })).toBe(false);
    expect(await takesDirectWay(socketPair())).toBe(false);
  });

  function wrapping() {
    const { loop, hooks } = create();
    return defineBackend('wrapping', loop, {
      ...hooks,
      tls: { ...hooks.tls, open: (...args) => hooks.tls.open(...args) },
    });
  }

  testOn(wrapping)('a backend that replaces the hook is not bypassed', async () => {
    expect(await takesDirectWay(await tcpPair())).toBe(false);
  });
});
