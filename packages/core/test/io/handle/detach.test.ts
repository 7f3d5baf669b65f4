import { randomBytes } from 'node:crypto';
import { chunk, condvar, coroutine, Handle, line, tcpServer } from '@anyevent/core';
import { expect } from 'vitest';
import { testOn, testOnNode } from '../../../../../test/support/backends.js';
import { certificate } from '../../../../../test/support/certificate.js';
import { readAll, readText } from '../../../../../test/support/streams.js';
import { describeBackends } from '../../../../conformance/test/backends.js';
import { open, turns } from './kit.js';

testOnNode('the stream starts with the unread bytes, and keeps the end of the input', async () => {
  const { handle, far, send } = open();
  send('one\ntwo,');
  await handle.read(line());
  send('three');
  far.shutdown();
  const stream = await handle.detach();
  expect([handle.destroyed, handle.closed.ready, handle.stream]).toEqual([true, true, undefined]);
  await handle.close();
  handle.destroy();
  expect(await readText(stream)).toBe('two,three');
  await expect(handle.detach()).rejects.toMatchObject({ code: 'ECANCELED' });
});

testOnNode('it waits until the stream has taken every queued write', async () => {
  const { handle, far } = open({}, 10);
  handle.pushWrite('x'.repeat(100));
  const detaching = handle.detach();
  await turns();
  expect(detaching.ready).toBe(false);
  await expect(handle.detach()).rejects.toMatchObject({ code: 'EBUSY' });
  const received = readAll(far);
  (await detaching).close();
  expect((await received).length).toBe(100);
});

testOnNode('a read, a consumer or a cancellation leaves the Handle usable', async () => {
  const { handle, send } = open({ onRead() {} });
  await expect(handle.detach()).rejects.toMatchObject({ code: 'EBUSY' });
  handle.onRead = undefined;
  const cancelled = handle.detach();
  cancelled.cancel();
  await expect(cancelled).rejects.toMatchObject({ code: 'ECANCELED' });
  const overtaken = handle.detach();
  const reading = handle.read(line());
  await expect(overtaken).rejects.toMatchObject({ code: 'EBUSY' });
  send('still here\n');
  expect(await reading).toBe('still here');
  handle.destroy();
});

for (const [cause, code, options, act] of [
  ['destroy()', 'ECANCELED', {}, ({ handle }) => handle.destroy()],
  ['a closed peer', 'EPIPE', {}, ({ far }) => far.close()],
  ['a timeout', 'ETIMEDOUT', { timeout: 5 }, () => {}],
]) {
  testOnNode(`${cause} fails a pending detach with ${code}`, async () => {
    const pair = open(options, 1);
    pair.handle.pushWrite('too much');
    const detaching = pair.handle.detach();
    act(pair);
    await expect(detaching).rejects.toMatchObject({ code });
  });
}

testOnNode("the Handle's signal and timeouts no longer affect the stream", async () => {
  const controller = new AbortController();
  const { handle, sent } = open({ signal: controller.signal, timeout: 60_000 });
  const stream = await handle.detach();
  controller.abort();
  stream.write(Buffer.from('alive'));
  expect(sent()).toBe('alive');
});

describeBackends((backend, create) => {
  const { key, cert } = certificate();
  const clientTls = (stoppable) => ({ tls: 'connect', tlsOptions: { ca: cert, peerName: 'localhost', stoppable } });
  const serverTls = (stoppable) => ({ tls: 'accept', tlsOptions: { key, cert, stoppable } });

  for (const stoppable of [undefined, true, false]) {
    const layer = stoppable === undefined ? 'plain text' : `TLS with stoppable: ${stoppable}`;

    testOn(create)(`it waits for a connection of ${layer}, which then carries a TLS session`, async () => {
      const content = new Uint8Array(randomBytes(500_000));
      const exchange = coroutine(function* () {
        const accepted = condvar();
        using server = yield* tcpServer({}, (stream) => accepted.send(stream));
        const outer = (options) => (stoppable === undefined ? {} : options(stoppable));
        const client = new Handle({ connect: server.address, ...outer(clientTls) });
        client.pushWrite('CONNECT\n');
        const detaching = client.detach();
        const proxy = new Handle({ stream: yield* accepted, ...outer(serverTls) });
        const near = yield* detaching;
        expect(near.remoteAddress).toEqual(server.address);
        // The inner handshake may reach the proxy together with the first line.
        const sender = new Handle({ stream: near, ...clientTls(false) });
        sender.pushWrite(content);
        expect(yield* proxy.read(line())).toBe('CONNECT');
        const receiver = new Handle({ stream: yield* proxy.detach(), ...serverTls(false) });
        const received = yield* receiver.read(chunk(content.length));
        yield* sender.close();
        yield* receiver.close();
        return received;
      });
      expect(Buffer.compare(backend === 'pure' ? exchange.recv() : await exchange, content)).toBe(0);
    });
  }
});
