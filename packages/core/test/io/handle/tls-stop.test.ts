import { nodeBackend } from '@anyevent/backend-node';
import { pureBackend } from '@anyevent/backend-pure';
import { all, chunk, condvar, Handle, io, line, socketPair, timer } from '@anyevent/core';
import { expect } from 'vitest';
import { testOnNode as test, testOn } from '../../../../../test/support/backends.ts';
import { certificate } from '../../../../../test/support/certificate.ts';
import { tcpPair } from '../../../../../test/support/peers.ts';
import { turns } from './kit.ts';

const { key, cert } = certificate();

/** Two handles after their handshake. The second answers a close_notify with its own. */
async function secured(streams) {
  const [starter, follower] = streams.map((stream) => new Handle({ stream }));
  await all([
    starter.startTls('connect', { ca: cert, peerName: 'localhost' }),
    follower.startTls('accept', { key, cert }),
  ]);
  follower.onStopTls = () => follower.stopTls();
  return [starter, follower];
}

test('plain text is read after a close_notify that came behind a full buffer', async () => {
  const [[near, left], [right, far]] = [socketPair({ capacity: Infinity }), socketPair({ capacity: Infinity })];
  const forward = (from, to) => io(from, 'r', () => to.write(from.read()));
  using _down = forward(right, left);
  const up = forward(left, right);
  const [starter, follower] = await secured([near, far]);
  up.stop();
  const reads = all([follower.read(chunk(65_536)), follower.read(line())]);
  follower.stopRead();
  starter.pushWrite(new Uint8Array(65_536));
  const stopped = starter.stopTls();
  starter.pushWrite(line(), 'plain');
  await turns(20);
  // The data and the close_notify arrive in one piece.
  using _up = forward(left, right);
  await turns(20);
  follower.startRead();
  await stopped;
  expect((await reads)[1]).toBe('plain');
  for (const handle of [starter, follower]) handle.destroy();
});

test('close() with onStopTls set discards the plain text that follows, and resets nothing', async () => {
  const [starter, follower] = await secured(await tcpPair());
  follower.stopRead();
  starter.stopTls();
  starter.pushWrite(new Uint8Array(32 << 20));
  await follower.close();
  await expect(starter.drained()).resolves.toBeUndefined();
  await starter.close();
});

test('close() during stopTls() discards the plain text that follows, and resets nothing', async () => {
  const [starter, follower] = await secured(await tcpPair());
  const answered = condvar();
  follower.onStopTls = () => answered.send(follower.stopTls());
  starter.stopRead();
  starter.stopTls();
  await answered;
  follower.pushWrite(new Uint8Array(32 << 20));
  await starter.close();
  await expect(follower.close()).resolves.toBeUndefined();
});

test('the writes that stopTls() takes over count as activity while they move on', async () => {
  const [[near, left], [right, far]] = [socketPair({ capacity: 1024 }), socketPair({ capacity: Infinity })];
  // A newer Node's handshake is larger than that capacity, so it needs a queue.
  const down = new Handle({ stream: left });
  using _down = io(right, 'r', () => down.pushWrite(right.read()));
  const up = io(left, 'r', () => right.write(left.read()));
  const [starter, follower] = await secured([near, far]);
  up.stop();
  using _slowly = timer(0, () => left.unread > 0 && right.write(left.read()), { interval: 10 });
  starter.writeTimeout = 400;
  starter.pushWrite(new Uint8Array(80 * 1024));
  await all([starter.stopTls(), follower.read(chunk(80 * 1024))]);
  for (const handle of [starter, follower, down]) handle.destroy();
});

for (const [name, create] of Object.entries({ node: nodeBackend, pure: pureBackend })) {
  testOn(create)(`on ${name}, TLS can start again as soon as both sides have stopped`, async () => {
    const [client, server] = await secured(socketPair());
    server.onStopTls = () => {
      server.stopTls();
      // Our own close_notify cannot have been confirmed yet.
      server.startTls('accept', { key, cert });
    };
    server.readEach(line(), (each) => server.pushWrite(line(), each));
    for (const round of ['one', 'two', 'three']) {
      await client.stopTls();
      await client.startTls('connect', { ca: cert, peerName: 'localhost' });
      client.pushWrite(line(), round);
      expect(await client.read(line())).toBe(round);
    }
    await all([client.close(), server.closed]);
  });
}
