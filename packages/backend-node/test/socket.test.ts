import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import net from 'node:net';
import { Worker } from 'node:worker_threads';
import { condvar, sleep, tcpConnect, tcpServer } from '@anyevent/core';
import { expect, onTestFinished, test } from 'vitest';
import { testOnNode } from '../../../test/support/backends.js';
import { listen, tcpPair } from '../../../test/support/peers.js';
import { program, start } from '../../../test/support/program.js';
import { fill, readAll, readSome, readText, whenReady, writeAll } from '../../../test/support/streams.js';

/** Our stream, and Node's socket at its other end, which does not read yet. */
async function withNodePeer() {
  const server = net.createServer({ allowHalfOpen: true, pauseOnConnect: true });
  const port = await listen(server);
  const [stream, [peer]] = await Promise.all([tcpConnect({ host: '127.0.0.1', port }), once(server, 'connection')]);
  onTestFinished(() => stream.close(0));
  return [stream, peer.on('error', () => {})];
}

/** The same, but ours is the side that accepted. Node goes on reading into a buffer of its own when that one pauses. */
async function withNodeClient() {
  const accepted = condvar();
  const server = await tcpServer({}, (stream) => accepted.send(stream));
  const peer = net.connect(server.address).on('error', () => {});
  const [stream] = await Promise.all([accepted, once(peer, 'connect')]);
  server.stop();
  onTestFinished(() => stream.close(0));
  return [stream, peer];
}

testOnNode('each side can half-close, and the other direction goes on', async () => {
  for (const [first, second] of [await tcpPair(), (await tcpPair()).reverse()]) {
    await writeAll(first, 'question');
    first.shutdown();
    expect(await readText(second)).toBe('question');
    await writeAll(second, 'answer');
    second.shutdown();
    expect(await readText(first)).toBe('answer');
    expect(() => first.write(new Uint8Array(1))).toThrow(expect.objectContaining({ code: 'EPIPE' }));
    expect(first.localAddress).toEqual(second.remoteAddress);
    expect(first.localAddress.host).toBe('127.0.0.1');
    first.close();
    second.close();
  }
});

testOnNode('bulk data arrives whole, as plain arrays that share memory with nothing', async () => {
  const [client, server] = await tcpPair();
  const data = randomBytes(8 << 20);
  const chunks = [];
  const [received] = await Promise.all([readAll(server, chunks), writeAll(client, data).then(() => client.close())]);
  expect(received.equals(data)).toBe(true);
  for (const chunk of chunks) expect([chunk.constructor, chunk.buffer.byteLength]).toEqual([Uint8Array, chunk.length]);
  server.close();
});

testOnNode('a write that the system takes at once leaves nothing in flight', async () => {
  const [stream] = await withNodePeer();
  expect([stream.lend(new Uint8Array(100)), stream.sending, stream.isReady('w')]).toEqual([100, false, true]);
});

testOnNode('a stream that nobody reads holds a bounded amount', async () => {
  const [stream, peer] = await withNodePeer();
  const data = randomBytes(32 << 20);
  peer.end(data);
  await whenReady(stream, 'r', () => stream.unread >= 64 * 1024 || undefined);
  await sleep(50);
  expect(stream.unread).toBeLessThanOrEqual(128 * 1024);
  expect(peer.writableLength).toBeGreaterThan(0);
  expect((await readAll(stream)).equals(data)).toBe(true);
});

testOnNode('what write took is copied, and is still delivered after close', async () => {
  const [stream, peer] = await withNodePeer();
  const taken = fill(stream);
  expect(stream.sending).toBe(true);
  stream.close();
  expect(Buffer.concat(await peer.toArray()).equals(taken)).toBe(true);
});

testOnNode('bytes that came before a reset are read before its error, and the peer is still known', async () => {
  const [stream, peer] = await withNodeClient();
  const { localPort } = peer;
  await new Promise((written) => peer.write(Buffer.alloc(64 * 1024), written));
  await whenReady(stream, 'r', () => stream.unread === 64 * 1024 || undefined);
  // The stream has paused, so these wait in Node's buffer.
  await new Promise((written) => peer.write('tail', written));
  await sleep(50);
  peer.resetAndDestroy();
  const reset = { code: 'ECONNRESET' };
  await expect(whenReady(stream, 'w', () => void stream.write(new Uint8Array(0)))).rejects.toMatchObject(reset);
  const chunks = [];
  await expect(readAll(stream, chunks)).rejects.toMatchObject(reset);
  expect(
    Buffer.concat(chunks)
      .subarray(64 * 1024)
      .toString(),
  ).toBe('tail');
  expect(stream.remoteAddress).toEqual({ host: '127.0.0.1', port: localPort });
});

testOnNode('a paused socket that connected reads what came before a reset once it goes on', async () => {
  const [stream, peer] = await withNodePeer();
  await new Promise((written) => peer.write(Buffer.alloc(64 * 1024), written));
  await whenReady(stream, 'r', () => stream.unread === 64 * 1024 || undefined);
  await new Promise((written) => peer.write('tail', written));
  await once(peer.resetAndDestroy(), 'close');
  const chunks = [];
  // Node may report a reset that it finds together with the last bytes as a clean end.
  await readAll(stream, chunks).catch((error) => expect(error.code).toBe('ECONNRESET'));
  expect(Buffer.concat(chunks).toString('latin1', 64 * 1024)).toBe('tail');
});

testOnNode('an answer that came just before a reset is read, even if a write meets the reset first', async () => {
  const [stream, peer] = await withNodePeer();
  peer.write('too large');
  peer.resetAndDestroy();
  stream.write(new Uint8Array(1));
  await expect(writeAll(stream, 'more')).rejects.toMatchObject({ code: 'ECONNRESET' });
  const chunks = [];
  await expect(readAll(stream, chunks)).rejects.toMatchObject({ code: 'ECONNRESET' });
  expect(Buffer.concat(chunks).toString()).toBe('too large');
});

testOnNode('a reset wakes a writer that waits for room', async () => {
  const [stream, peer] = await withNodePeer();
  fill(stream);
  peer.resetAndDestroy();
  await expect(writeAll(stream, Buffer.alloc(1 << 20))).rejects.toMatchObject({
    code: expect.stringMatching(/^(ECONNRESET|EPIPE)$/),
  });
  expect(stream.sending).toBe(false);
});

testOnNode('writing to a peer that has closed fails, and its end is still an end', async () => {
  const [stream, peer] = await withNodePeer();
  peer.destroy();
  expect(await readSome(stream)).toBe('eof');
  await expect(writeAll(stream, Buffer.alloc(32 << 20))).rejects.toMatchObject({ name: 'AnyEventError' });
  expect(stream.read()).toBe('eof');
});

test('open sockets that nobody watches do not keep the process alive', async () => {
  const { done } = program(`
    const server = await ae.tcpServer({}, (stream) => stream.read());
    (await ae.tcpConnect(server.address)).read();
    (await ae.udpSocket({}, () => {})).unref();
    server.unref();`);
  expect(await done).toMatchObject({ code: 0, stderr: '' });
});

const FILL = `let total = 0; for (let n; (n = stream.write(new Uint8Array(65536))); ) total += n; console.log(total);`;

test('unsent bytes keep the process alive until they are out', async () => {
  const server = net.createServer({ pauseOnConnect: true });
  const accepted = once(server, 'connection');
  const { printed, done } = program(`const stream = await ae.tcpConnect('127.0.0.1:${await listen(server)}'); ${FILL}`);
  const [[peer], [total]] = await Promise.all([accepted, printed(/\d+/)]);
  expect(Buffer.concat(await peer.toArray()).length).toBe(Number(total));
  expect(await done).toMatchObject({ code: 0, stderr: '' });
});

test('lingering ends when the peer makes no progress', async () => {
  const port = await listen(net.createServer({ pauseOnConnect: true }));
  const { done } = program(`const stream = await ae.tcpConnect('127.0.0.1:${port}'); ${FILL} stream.close(50);`);
  expect(await done).toMatchObject({ code: 0, stderr: '' });
});

test.each(['node', 'pure'])('a server on %s outlives a lack of descriptors, and does not spin', async (backend) => {
  const source = `
    import { closeSync, openSync } from 'node:fs';
    import * as ae from '@anyevent/core';
    const server = await ae.tcpServer({}, (stream) => { stream.write(Buffer.from('served')); stream.close(); });
    const hogs = [];
    ae.signal('SIGUSR2', () => {
      const before = process.cpuUsage();
      ae.timer(300, () => {
        const { user, system } = process.cpuUsage(before);
        hogs.forEach((fd) => closeSync(fd));
        console.log('cpu', (user + system) / 1000);
      });
    });
    console.log('port', server.address.port);
    try { for (let n = 0; n < 100; n++) hogs.push(openSync('/dev/null')); } catch (error) { console.log(error.code); }`;
  const limited = ['-c', 'ulimit -n 64; exec "$@"', 'sh', process.execPath, '--input-type=module', '--eval', source];
  const { child, printed } = start('sh', limited, { env: { ANYEVENT_BACKEND: backend } });
  const [, port] = await printed(/port (\d+)\nEMFILE/);
  const greeting = async () =>
    (
      await net
        .connect(Number(port), '127.0.0.1')
        .toArray()
        .catch(() => [])
    ).join('');
  expect(await Promise.all([greeting(), greeting(), greeting()])).toEqual(['', '', '']);
  child.kill('SIGUSR2');
  expect(Number((await printed(/cpu ([\d.]+)/))[1])).toBeLessThan(100);
  expect(await greeting()).toBe('served');
});

test('in a worker thread there are sockets and processes, but no signals', async () => {
  const source = `
    const ae = require('@anyevent/core');
    ae.useBackend(require('@anyevent/backend-node').nodeBackend());
    ae.coroutine(function* () {
      const server = yield* ae.tcpServer({}, (stream) => stream.close());
      (yield* ae.tcpConnect(server.address)).close();
      server.stop();
      const { code } = yield* ae.runCommand(['sh', '-c', 'exit 4']);
      require('node:worker_threads').parentPort.postMessage([code, ae.currentBackend().capabilities.has('signal')]);
    });`;
  const worker = new Worker(source, { eval: true });
  expect(await Promise.all([once(worker, 'message'), once(worker, 'exit')])).toEqual([[[4, false]], [0]]);
});
