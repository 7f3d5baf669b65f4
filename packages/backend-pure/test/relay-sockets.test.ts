import { randomBytes } from 'node:crypto';
import { existsSync } from 'node:fs';
import net from 'node:net';
import { join } from 'node:path';
import { pureBackend } from '@anyevent/backend-pure';
import {
  condvar,
  io,
  lookup,
  race,
  setLogger,
  sleep,
  tcpConnect,
  tcpServer,
  udpSocket,
  withBackend,
} from '@anyevent/core';
import { expect } from 'vitest';
import { freePort, listen, text } from '../../../test/support/peers.js';
import { scratchFolder, start } from '../../../test/support/program.js';
import { blockingPair, readChunk, readToEnd, ready, testOnPure } from './support.js';

const MIB = 1024 * 1024;

/** Holds up this thread, as a long computation would, until another process has made `file`. */
function busyUntil(file) {
  const cell = new Int32Array(new SharedArrayBuffer(4));
  for (let tries = 0; tries < 5000 && !existsSync(file); tries++) Atomics.wait(cell, 0, 0, 10);
  expect(existsSync(file)).toBe(true);
}

testOnPure('recv() and await take turns on one connection, which can half-close', async () => {
  const [client, server] = blockingPair();
  expect(client.localAddress).toEqual(server.remoteAddress);
  for (let round = 0; round < 50; round++) {
    client.write(Buffer.from(`${round}`));
    if (round % 3) ready(server, 'r').recv();
    else await ready(server, 'r');
    expect(text(server.read())).toBe(`${round}`);
  }
  client.shutdown();
  expect(readChunk(server)).toBe('eof');
  server.write(Buffer.from('reply'));
  server.close();
  expect(text(Buffer.concat(readToEnd(client)))).toBe('reply');
  client.close();
});

testOnPure('a stalled reader holds the sender back, and then gets every byte', () => {
  const [sender, receiver] = blockingPair();
  const payload = randomBytes(48 * MIB);
  let sent = 0;
  const write = () => {
    sent += sender.write(payload.subarray(sent, sent + 1 + (sent % 200_003)));
  };
  expect(receiver.read()).toBe('again');
  for (let room = true; room && sent < payload.length; ) {
    write();
    const writable = condvar();
    using _watcher = io(sender, 'w', () => writable.send(true));
    const patience = new AbortController();
    room = race([writable, sleep(300, { signal: patience.signal })]).recv();
    patience.abort();
  }
  expect(sent).toBeLessThan(24 * MIB);

  io(sender, 'w', () => (sent < payload.length ? write() : sender.close()));
  const chunks = readToEnd(receiver);
  expect(Buffer.concat(chunks).equals(payload)).toBe(true);
  expect(chunks.filter((chunk) => !(chunk.buffer instanceof ArrayBuffer))).toEqual([]);
  receiver.close();
});

testOnPure('a reset fails both directions, after the bytes that came before it', async () => {
  const port = await listen(
    net.createServer((socket) => {
      socket.write('before');
      socket.on('data', () => socket.resetAndDestroy());
    }),
  );
  using stream = await tcpConnect({ host: '127.0.0.1', port });
  await ready(stream, 'r');
  stream.write(Uint8Array.of(1));
  expect(text(stream.read())).toBe('before');
  await ready(stream, 'r');
  expect(() => stream.read()).toThrow(expect.objectContaining({ code: 'ECONNRESET' }));
  expect(() => stream.write(Uint8Array.of(1))).toThrow(expect.objectContaining({ code: 'ECONNRESET' }));
});

testOnPure("an error keeps its code, its message and the host's error as its cause", async () => {
  using server = tcpServer({}, () => {}).recv();
  const { port } = server.address;
  await expect(tcpServer({ port }, () => {})).rejects.toMatchObject({
    name: 'AnyEventError',
    code: 'EADDRINUSE',
    message: expect.stringContaining(`127.0.0.1:${port}`),
    cause: expect.objectContaining({ syscall: 'listen', port, stack: expect.stringContaining('node:net') }),
  });
});

testOnPure('the address is free as soon as stop() returns', async () => {
  const path = join(scratchFolder(), 'socket');
  const port = await freePort();
  for (let round = 0; round < 20; round++) {
    const servers = [tcpServer({ port }, () => {}).recv(), tcpServer({ path }, () => {}).recv()];
    for (const server of servers) server.stop();
    expect(existsSync(path)).toBe(false);
  }
});

testOnPure('an operation that is aborted at any stage leaves nothing open', async () => {
  const port = await freePort();
  const accepted = [];
  using server = tcpServer({}, (stream) => accepted.push(stream)).recv();
  const pause = (ms) => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, ms);
  const twoRoundTrips = () => {
    for (let trip = 0; trip < 2; trip++) lookup('localhost').recv();
  };
  // While another backend blocks, the relay thread finishes both operations, but their results are not delivered.
  const untilFinished = () => withBackend(pureBackend(), twoRoundTrips);
  for (const wait of [() => {}, () => pause(1), untilFinished]) {
    const controller = new AbortController();
    const options = { signal: controller.signal };
    const futures = [tcpConnect(server.address, options), tcpServer({ port, ...options }, () => {})];
    wait();
    expect(futures.map(({ ready }) => ready)).toEqual([false, false]);
    controller.abort();
    await Promise.allSettled(futures);
    // A round trip for the late results, and one for their release.
    twoRoundTrips();
    tcpServer({ port }, () => {})
      .recv()
      .stop();
  }
  expect(accepted.length).toBeGreaterThan(0);
  for (const stream of accepted) {
    expect(readChunk(stream)).toBe('eof');
    stream.close();
  }
});

testOnPure("a backend's callbacks do not run while another one blocks, and are not lost", async () => {
  const [client, server] = blockingPair();
  const readable = ready(server, 'r');
  client.write(Uint8Array.of(1));
  withBackend(pureBackend(), () => sleep(30).recv());
  expect(readable.ready).toBe(false);
  await readable;
  client.close();
  server.close();
});

testOnPure('a flood of datagrams is cut short while the main thread is busy, and the socket recovers', () => {
  let bytesReceived = 0;
  const last = condvar();
  using socket = udpSocket({}, (bytes) => {
    if (bytes.length === 0) last.send();
    bytesReceived += bytes.length;
  }).recv();
  const flag = join(scratchFolder(), 'done');
  const flood = `
    const socket = require('node:dgram').createSocket('udp4');
    const send = (size) => socket.send(Buffer.alloc(size), ${socket.address.port}, '127.0.0.1');
    let count = 0;
    setInterval(() => {
      send(++count <= 200 ? 50_000 : 0);
      if (count === 200) require('node:fs').writeFileSync(process.argv[1], '');
    }, 1);`;
  start(process.execPath, ['--eval', flood, flag]);
  busyUntil(flag);
  last.recv();
  expect(bytesReceived).toBeGreaterThan(0);
  expect(bytesReceived).toBeLessThan(2 * MIB);
});

testOnPure('a flood of connections is cut short while the main thread is busy, and the server recovers', () => {
  let count = 0;
  const marked = condvar();
  using server = tcpServer({ path: join(scratchFolder(), 'socket'), backlog: 4096 }, (stream) => {
    count++;
    stream.close();
    marked.send();
  }).recv();
  const flag = join(scratchFolder(), 'done');
  const flood = `
    const [path, flag] = process.argv.slice(1);
    (function next(left) {
      const socket = require('node:net').connect(path).on('error', () => setTimeout(next, 10, left));
      if (left > 0) socket.on('connect', () => { socket.destroy(); next(left - 1); });
      else socket.resume().on('end', () => require('node:fs').writeFileSync(flag, ''));
    })(8300);`;
  start(process.execPath, ['--eval', flood, server.address.path, flag]);
  busyUntil(flag);
  const warnings = [];
  setLogger({ warn: (message) => warnings.push(message) });
  marked.recv();
  expect(count).toBe(8192);
  expect(warnings).toEqual([expect.stringContaining('closing new connections')]);
  using client = tcpConnect(server.address).recv();
  expect(readChunk(client)).toBe('eof');
  expect(count).toBe(8193);
});
