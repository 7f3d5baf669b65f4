// Topics, and the batching of messages. The rules that depend on a backend are in the conformance suite.
import net from 'node:net';
import { nodeBackend } from '@anyevent/backend-node';
import { channel, condvar, coroutine, httpServer, sleep, webSocket, withBackend } from '@anyevent/core';
import { defineBackend } from '@anyevent/core/backend';
import { expect, onTestFinished, test, vi } from 'vitest';
import { program } from '../../../../../test/support/program.js';
import { describeServing, eventually, wsPeer } from '../../../../../test/support/serving.js';

/** Starts a server. `join` returns a new accepted socket, and its peer. */
async function start(serve, settings = {}) {
  const sockets = channel(1);
  const { server, wsUrl } = await serve({ webSocket: settings }, () => ({ webSocket: (each) => sockets.send(each) }));
  const join = async () => {
    const peer = await wsPeer(wsUrl);
    return [(await sockets.next()).value, peer];
  };
  return { server, wsUrl, join };
}

describeServing((test, backend) => {
  test('a message reaches each subscriber of exactly its topic and server, once', async (serve) => {
    const [{ server, join }, other] = [await start(serve), await start(serve)];
    const pairs = [await join(), await join(), await other.join()];
    const [[twice], [similar], [stranger]] = pairs;
    for (const topic of ['a/b', 'a/b', '__proto__', '']) twice.subscribe(topic);
    for (const topic of ['a/#', 'a', 'A/B']) similar.subscribe(topic);
    stranger.subscribe('a/b');
    for (const topic of ['a/b', '__proto__', '', 'none']) server.publish(topic, `to ${topic}`);
    twice.unsubscribe('a/b');
    twice.unsubscribe('none');
    server.publish('a/b', 'late');
    await Promise.all([server.close(), other.server.close(), ...pairs.map(([, peer]) => peer.ended)]);
    expect(pairs.map(([, peer]) => peer.messages)).toEqual([['to a/b', 'to __proto__', 'to '], [], []]);
  });

  test('a socket leaves its topics however it ends, and cannot subscribe again', async (serve) => {
    const { server, join } = await start(serve);
    const endings = [
      (socket) => socket.close(),
      (socket) => socket.destroy(),
      (_, peer) => peer.socket.close(),
      (_, peer) => peer.socket.terminate(),
    ];
    for (const end of endings) {
      const [socket, peer] = await join();
      socket.subscribe('a');
      expect(server.subscriberCount('a')).toBe(1);
      end(socket, peer);
      await socket.closed;
      socket.subscribe('a');
      expect(server.subscriberCount('a')).toBe(0);
    }
  });

  test('wrong types are TypeErrors, and a client has no topics', async (serve) => {
    const { server, wsUrl, join } = await start(serve);
    const [socket] = await join();
    for (const call of [
      () => server.publish(1, 'a'),
      () => server.subscriberCount(),
      () => socket.subscribe(null),
      () => socket.unsubscribe(['a']),
    ]) {
      expect(call).toThrow(expect.objectContaining({ name: 'TypeError', message: expect.stringMatching(/^topic /) }));
    }
    expect(() => server.publish('nobody', {})).toThrow(TypeError);
    const client = await webSocket(wsUrl);
    for (const method of ['subscribe', 'unsubscribe'])
      expect(() => client[method]('a')).toThrow(expect.objectContaining({ code: 'EINVAL' }));
    await client.close();
  });

  test('what is published because a subscriber was aborted follows the message that caused it', async (serve) => {
    const { server, join } = await start(serve, { maxWriteBuffer: 1 << 20 });
    const [[stalled, stalledPeer], [healthy, peer]] = [await join(), await join()];
    for (const socket of [stalled, healthy]) socket.subscribe('a');
    stalledPeer.socket.pause();
    let count = 0;
    // A coroutine resumes inside the call that aborts the socket.
    coroutine(function* () {
      try {
        yield* stalled.next();
      } catch {
        server.publish('a', String(count++));
      }
    });
    while (!stalled.closed.ready) {
      server.publish('a', String(count++).padEnd(200_000));
      await eventually(() => count - peer.messages.length).toBe(0);
    }
    expect(peer.messages.map(Number)).toEqual([...peer.messages.keys()]);
  });

  test('a coroutine that waits for drained after each message always finds nothing unsent', async (serve) => {
    const [socket] = await (await start(serve)).join();
    await coroutine(function* () {
      for (let count = 0; count < 5; count++) {
        socket.send('a');
        yield* socket.drained();
        expect(socket.writeBuffered).toBe(0);
      }
    });
  });

  for (const ending of ['process.exit()', 'socket.destroy()']) {
    test(`a message that is sent just before ${ending} arrives`, async (serve) => {
      const first = condvar();
      const { wsUrl } = await serve({}, () => ({ webSocket: async (socket) => first.send(await socket.next()) }));
      program(`const socket = await ae.webSocket('${wsUrl}'); socket.send('last'); ${ending}`, { backend });
      expect((await first).value).toBe('last');
    });
  }
});

/** Runs `body` with `serve` on the given backend. */
function servingOn(backend, body) {
  return withBackend(backend, () =>
    body(async (options, handler) => {
      const server = await httpServer(options, handler);
      return { server, wsUrl: `ws://127.0.0.1:${server.address.port}` };
    }),
  );
}

test('on node, the messages of one turn are one write for each socket, of one shared buffer', () =>
  servingOn(nodeBackend(), async (serve) => {
    const { server, join } = await start(serve);
    const pairs = [await join(), await join(), await join()];
    for (const [socket] of pairs) socket.subscribe('a');
    const write = vi.spyOn(net.Socket.prototype, 'write');
    onTestFinished(() => write.mockRestore());
    for (let count = 0; count < 10; count++) server.publish('a', count % 2 ? 'text' : Uint8Array.of(count));
    pairs[2][0].send('own');
    await Promise.all(pairs.map(([socket]) => socket.drained()));
    const written = write.mock.calls.map(([bytes]) => bytes);
    expect(written.map(({ length }) => length)).toEqual([45, 45, 50]);
    expect(written[0]).toBe(written[1]);
    await server.close();
  }));

/** Returns a backend whose `webSocket` gives a link with only the required members, and that link. */
function withMinimalLink() {
  const link = { buffered: 0, sent: [], send: (message) => link.sent.push(message), close() {}, destroy() {} };
  const hooks = { 'ws-messages': { connect: (_, reply) => reply.resolve(link) } };
  return [defineBackend('minimal', nodeBackend().loop, hooks), link];
}

test('a link with no cork gets each message by itself, in order', () => {
  const [backend, link] = withMinimalLink();
  return withBackend(backend, async () => {
    const socket = await webSocket('ws://example.test/');
    const messages = ['a', Uint8Array.of(1), 'b'.repeat(100_000), 'c'];
    for (const message of messages) socket.send(message);
    await socket.drained();
    expect(link.sent).toEqual(messages);
    socket.destroy();
  });
});

test("drained fails if the peer's close frame drops a queued message", () => {
  const [backend, link] = withMinimalLink();
  return withBackend(backend, async () => {
    const socket = await webSocket('ws://example.test/');
    socket.send('a');
    const drained = socket.drained();
    link.listener.closing(1000, '');
    await sleep(0);
    link.listener.ended();
    await expect(drained).rejects.toMatchObject({ code: 'EPIPE' });
    expect([link.sent, (await socket.closed).code]).toEqual([[], 1000]);
  });
});
