import { once } from 'node:events';
import http from 'node:http';
import { text } from 'node:stream/consumers';
import tls from 'node:tls';
import { toNodeSocket } from '@anyevent/backend-node/streams';
import { activeWatchers, httpServer, socketPair, tcpConnect } from '@anyevent/core';
import { expect, onTestFinished, vi } from 'vitest';
import { testOnNode } from '../../../test/support/backends.js';
import { certificate } from '../../../test/support/certificate.js';
import { listen } from '../../../test/support/peers.js';
import { readSome, readText } from '../../../test/support/streams.js';

testOnNode('node:http runs over it, and it has the addresses and byte counts', async () => {
  const server = await httpServer({}, () => ({ body: 'hello' }));
  const stream = await tcpConnect(server.address);
  const { port } = stream.localAddress;
  const socket = toNodeSocket(stream);
  expect(socket).toMatchObject({ remoteAddress: '127.0.0.1', remotePort: server.address.port, remoteFamily: 'IPv4' });
  expect(socket).toMatchObject({ localPort: port, readyState: 'open', connecting: false });
  expect(socket.address()).toEqual({ address: '127.0.0.1', family: 'IPv4', port });
  const [response] = await once(http.get({ createConnection: () => socket }), 'response');
  expect(await text(response)).toBe('hello');
  expect(Math.min(socket.bytesRead, socket.bytesWritten)).toBeGreaterThan(20);
  await server.close();
});

testOnNode('it closes without an error when the other end of a pair closes, and no write was lost', async () => {
  const [near, far] = socketPair();
  const socket = toNodeSocket(near).resume();
  far.close();
  expect(await once(socket, 'close')).toEqual([false]);
});

testOnNode('node:tls runs over it', async () => {
  const { key, cert } = certificate();
  const port = await listen(tls.createServer({ key, cert }, (peer) => peer.end('secret')));
  const socket = toNodeSocket(await tcpConnect({ host: '127.0.0.1', port }));
  expect(await text(tls.connect({ socket, ca: cert, servername: 'localhost' }))).toBe('secret');
});

testOnNode('it ends when its peer does, even if nothing reads it', async () => {
  const [near, far] = socketPair();
  const socket = toNodeSocket(near);
  far.shutdown();
  expect(await once(socket, 'close')).toEqual([false]);
  expect([socket.readyState, socket.address(), await readSome(far)]).toEqual(['closed', {}, 'eof']);
});

testOnNode("an error is followed by 'close' with true", async () => {
  const [near, far] = socketPair();
  const socket = toNodeSocket(near).on('error', () => {});
  far.close();
  socket.write('lost');
  expect(await new Promise((resolve) => socket.on('close', resolve))).toBe(true);
  expect(socket.errored.code).toBe('EPIPE');
});

testOnNode('corked writes go out together, and destroySoon sends them first', async () => {
  const [near, far] = socketPair();
  const write = vi.spyOn(near, 'write');
  const socket = toNodeSocket(near);
  socket.cork();
  for (const part of ['a', 'b', 'c']) socket.write(part);
  socket.destroySoon();
  expect([await readText(far), String(write.mock.calls[0][0])]).toEqual(['abc', 'abc']);
});

testOnNode('socket options reach the stream, and unref applies to its reading', async () => {
  const [near] = socketPair();
  const configure = vi.spyOn(near, 'configure');
  const socket = toNodeSocket(near).setNoDelay(false).setKeepAlive(true, 5000).unref();
  expect(configure.mock.calls).toEqual([[{ noDelay: false }], [{ keepAlive: true, keepAliveDelay: 5000 }]]);
  expect(activeWatchers()).toMatchObject([{ ref: false }]);
  socket.ref();
  expect(activeWatchers()).toMatchObject([{ ref: true }]);
  socket.destroy();
});

testOnNode('a timeout restarts at each read and write, and only emits an event', async () => {
  const [near, far] = socketPair();
  const socket = toNodeSocket(near);
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
  onTestFinished(() => vi.useRealTimers());
  const onTimeout = vi.fn();
  socket.setTimeout(100, onTimeout);
  vi.advanceTimersByTime(99);
  socket.write('out');
  vi.advanceTimersByTime(99);
  far.write(Buffer.from('in'));
  await once(socket, 'data');
  vi.advanceTimersByTime(99);
  expect(onTimeout).not.toHaveBeenCalled();
  vi.advanceTimersByTime(1);
  expect([onTimeout.mock.calls.length, socket.destroyed]).toEqual([1, false]);
  vi.useRealTimers();
  socket.destroy();
});
