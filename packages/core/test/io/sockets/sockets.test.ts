import { AsyncLocalStorage } from 'node:async_hooks';
import { getEventListeners } from 'node:events';
import { condvar, setLogger, tcpConnect, tcpServer, udpSocket } from '@anyevent/core';
import { describe, expect, onTestFinished } from 'vitest';
import { testOnNode } from '../../../../../test/support/backends.js';
import { nameServer } from '../../../../../test/support/name-server.js';
import { freePort, tcpPair, text } from '../../../../../test/support/peers.js';
import { readSome, readText, writeAll } from '../../../../../test/support/streams.js';

const hangUp = (stream) => stream.close();

describe('tcpConnect', () => {
  testOnNode('follows SRV records past a dead target to a live one', async () => {
    using server = await tcpServer({}, hangUp);
    const target = (priority, port) => ({ name: 'node.test', port, priority, weight: 0 });
    const { servers } = await nameServer({
      '_chat._tcp.host.test': { SRV: [target(2, server.address.port), target(1, await freePort())] },
      'node.test': { A: ['127.0.0.1'] },
    });
    using stream = await tcpConnect({ host: 'host.test', port: 'nonesuch', srv: 'chat' }, { dns: { servers } });
    expect(stream.remoteAddress).toEqual(server.address);
  });

  testOnNode('keeps the codes of a refusal and of an unknown name', async () => {
    const port = await freePort();
    const { servers } = await nameServer({});
    await expect(tcpConnect(`127.0.0.1 ${port}`)).rejects.toMatchObject({
      code: 'ECONNREFUSED',
      message: `cannot connect to 127.0.0.1:${port}: tried 127.0.0.1:${port} ECONNREFUSED`,
    });
    await expect(tcpConnect('host.test:80', { dns: { servers } })).rejects.toMatchObject({ code: 'ENOTFOUND' });
  });

  testOnNode('fails with the reason of an abort, and leaves no listener on the signal', async () => {
    using server = await tcpServer({}, hangUp);
    const controller = new AbortController();
    const { signal } = controller;
    (await tcpConnect(server.address, { signal })).close();
    expect(getEventListeners(signal, 'abort')).toEqual([]);
    const connecting = tcpConnect(server.address, { signal });
    controller.abort('enough');
    await expect(connecting).rejects.toBe('enough');
    expect(() => tcpConnect(server.address, { signal }).recv()).toThrow('enough');
  });

  testOnNode('throws wrong arguments at the call, by name', () => {
    expect(() => tcpConnect('host.test')).toThrow(/^endpoint/);
    expect(() => tcpConnect({ port: 80 })).toThrow(/^endpoint\.host/);
    expect(() => tcpConnect({ host: 'host.test', port: 65_536 })).toThrow(RangeError);
    expect(() => tcpConnect('host.test:80', { localAddress: 'here' })).toThrow(/^localAddress/);
  });
});

describe('tcpServer', () => {
  testOnNode('stopping it frees the port, and leaves accepted streams open', async () => {
    const [client, accepted] = await tcpPair();
    await expect(tcpConnect(client.remoteAddress)).rejects.toMatchObject({ code: 'ECONNREFUSED' });
    using _again = await tcpServer(client.remoteAddress, hangUp);
    await expect(tcpServer(client.remoteAddress, hangUp)).rejects.toMatchObject({ code: 'EADDRINUSE' });
    await writeAll(accepted, 'still here');
    accepted.close();
    expect(await readText(client)).toBe('still here');
    client.close();
  });

  testOnNode('an onAccept that throws, rejects or croaks is logged, and only its stream is closed', async () => {
    const logged = [];
    setLogger({ error: (message) => logged.push(message) });
    onTestFinished(() => setLogger(console));
    const croaked = condvar();
    croaked.croak(new Error('croaked'));
    const failures = [() => JSON.parse('{'), () => Promise.reject(new Error('rejected')), () => croaked];
    using server = await tcpServer({}, () => failures.shift()());
    for (let count = 0; count < 3; count++) {
      using client = await tcpConnect(server.address);
      expect(await readSome(client)).toBe('eof');
    }
    expect(logged).toEqual([/JSON/, /rejected/, /croaked/].map((pattern) => expect.stringMatching(pattern)));
  });

  testOnNode("calls back in its caller's async context", async () => {
    const storage = new AsyncLocalStorage();
    const seen = condvar();
    const accept = (stream) => {
      seen.send(storage.getStore());
      stream.close();
    };
    using server = await storage.run('server', () => tcpServer({ host: 'localhost' }, accept));
    using _client = await tcpConnect(server.address);
    expect(await seen).toBe('server');
  });

  testOnNode('an abort frees the port, while it binds and afterwards', async () => {
    const port = await freePort();
    const [early, late] = [new AbortController(), new AbortController()];
    const binding = tcpServer({ port, signal: early.signal }, hangUp);
    early.abort('enough');
    await expect(binding).rejects.toBe('enough');
    const server = await tcpServer({ port, signal: late.signal }, hangUp);
    late.abort();
    expect(server.active).toBe(false);
    await expect(tcpConnect(server.address)).rejects.toMatchObject({ code: 'ECONNREFUSED' });
  });
});

describe('udpSocket', () => {
  testOnNode('keeps datagrams apart, empty ones too, copies what it sends, and names the sender', async () => {
    const seen = [];
    const both = condvar();
    using receiver = await udpSocket({}, (bytes, from) => seen.push([bytes, from]) === 2 && both.send());
    using sender = await udpSocket({}, () => {});
    const bytes = Uint8Array.of(1, 2);
    const sent = sender.send(bytes, { host: 'localhost', port: receiver.address.port });
    bytes.fill(0);
    await sent;
    await sender.send(new Uint8Array(0), receiver.address);
    await both;
    expect(seen).toEqual([Uint8Array.of(1, 2), Uint8Array.of()].map((each) => [each, sender.address]));
  });

  testOnNode('a datagram sent just before stop goes out, and one after it is EBADF', async () => {
    const received = condvar();
    using receiver = await udpSocket({}, (bytes) => received.send(text(bytes)));
    const sender = await udpSocket({}, () => {});
    const sent = sender.send(Buffer.from('last'), receiver.address);
    sender.stop();
    expect([await received, await sent]).toEqual(['last', undefined]);
    await expect(sender.send(Buffer.from('late'), receiver.address)).rejects.toMatchObject({ code: 'EBADF' });
  });

  testOnNode('a failed send or bind keeps its code, and the socket goes on', async () => {
    const received = condvar();
    using socket = await udpSocket({}, (bytes) => received.send(text(bytes)));
    await expect(socket.send(new Uint8Array(70_000), socket.address)).rejects.toMatchObject({ code: 'EMSGSIZE' });
    await expect(socket.send(new Uint8Array(1), { host: '::1', port: 9 })).rejects.toMatchObject({
      code: 'EAFNOSUPPORT',
    });
    await expect(udpSocket(socket.address, () => {})).rejects.toMatchObject({ code: 'EADDRINUSE' });
    await socket.send(Buffer.from('fine'), socket.address);
    expect(await received).toBe('fine');
  });
});
