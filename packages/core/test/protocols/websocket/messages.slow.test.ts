// A MessageSocket's own rules. Those that depend on a backend are in the conformance suite.
import { AsyncLocalStorage } from 'node:async_hooks';
import { once } from 'node:events';
import { condvar, onUncaught, sleep, webSocket } from '@anyevent/core';
import { expect, test } from 'vitest';
import { captureLog } from '../../../../../test/support/log.js';
import { program } from '../../../../../test/support/program.js';
import {
  ask,
  describeServing,
  eventually,
  opening,
  raw,
  statuses,
  wsPeer,
} from '../../../../../test/support/serving.js';

/** An accepted socket, and its peer. */
async function pair(serve, settings = {}, options = undefined) {
  const socket = condvar();
  const { wsUrl } = await serve({ webSocket: settings }, () => ({ webSocket: (opened) => socket.send(opened) }));
  return Promise.all([socket, wsPeer(wsUrl, options)]);
}

test("the client's wrong arguments are named at the call", () => {
  const url = 'ws://127.0.0.1:1/';
  expect(() => webSocket('http://127.0.0.1:1/')).toThrow(/^url must be/);
  expect(() => webSocket(url, { headers: { a: 'b\r\nc: d' } })).toThrow(/no CR, LF/);
  expect(() => webSocket(url, { headers: { Upgrade: 'other' } })).toThrow(/which the handshake sets/);
  expect(() => webSocket(url, { headers: new Headers() })).toThrow(/plain object/);
  expect(() => webSocket(url, { maxMessageSize: -1 })).toThrow(RangeError);
});

describeServing((test, backend) => {
  test('a callback that fails is logged and closes with 1011, in each of its forms', async (serve) => {
    const log = captureLog();
    const callbacks = [
      () => JSON.parse('{'),
      async () => JSON.parse('{'),
      function* () {
        yield* sleep(1);
        JSON.parse('{');
      },
    ];
    const { wsUrl } = await serve({}, ({ path }) => ({ webSocket: callbacks[path.slice(1)] }));
    for (const index of callbacks.keys()) expect(await (await wsPeer(`${wsUrl}/${index}`)).ended).toBe(1011);
    expect(log).toEqual(Array(3).fill(expect.stringMatching(/^error: the webSocket callback failed .*JSON/)));
  });

  test('a client that vanishes under for await is no failure of the callback', async (serve) => {
    const log = captureLog();
    const left = condvar();
    const read = async (socket) => {
      for await (const message of socket) socket.send(message);
    };
    const { wsUrl, server } = await serve({}, () => ({
      webSocket: (socket) => read(socket).finally(() => left.send()),
    }));
    (await wsPeer(wsUrl)).socket.terminate();
    await left;
    await server.close();
    expect(log).toEqual([]);
  });

  test('a protocol that was not offered is a 500, and a request that is no GET cannot open', async (serve) => {
    const log = captureLog();
    const { port } = await serve({}, () => ({ protocol: 'other', webSocket() {} }));
    expect(statuses(await raw(port, opening('/', 'Sec-WebSocket-Protocol: one')).ended)).toEqual([500]);
    expect(statuses(await ask(port, 'POST /', 'Connection: Upgrade', 'Upgrade: websocket'))).toEqual([426]);
    expect(log).toEqual([expect.stringMatching(/"other" was not offered/)]);
  });

  test('next goes before readEach, a cancelled next takes nothing, and a reader can be removed', async (serve) => {
    const [socket, peer] = await pair(serve);
    const [context, seen] = [new AsyncLocalStorage(), []];
    socket.next().cancel();
    const first = socket.next();
    const reader = context.run('mine', () =>
      socket.readEach((message) => {
        seen.push(`${message} ${context.getStore()}`);
        if (message === 'c') reader[Symbol.dispose]();
      }),
    );
    for (const message of 'abcd') peer.socket.send(message);
    peer.socket.close();
    await socket.closed;
    expect([(await first).value, seen, (await socket.next()).value]).toEqual(['a', ['b mine', 'c mine'], 'd']);
  });

  test('what a standing reader throws is uncaught, and it gets the next message', async (serve) => {
    const [socket, peer] = await pair(serve);
    const thrown = [];
    using _ = onUncaught((error) => thrown.push(error));
    socket.readEach((message) => {
      throw message;
    });
    for (const message of 'ab') peer.socket.send(message);
    await eventually(() => thrown).toEqual(['a', 'b']);
  });

  test('the heartbeat rests while the peer is held back, and close lets its answer through', async (serve) => {
    const [socket, peer] = await pair(serve, { heartbeat: 500 }, { autoPong: false });
    for (let count = 0; count < 64; count++) peer.socket.send(Buffer.alloc(100_000));
    await sleep(1300);
    await socket.close(4000);
    expect([await socket.closed, await peer.ended]).toEqual([{ code: 4000, reason: '' }, 4000]);
  });

  test('a burst of pings is answered, and a bad frame closes with its code', async (serve) => {
    const [socket, peer] = await pair(serve);
    let pongs = 0;
    peer.socket.on('pong', () => pongs++);
    for (let count = 0; count < 500; count++) peer.socket.ping();
    await eventually(() => pongs).toBe(500);
    peer.socket.send(Buffer.of(0xff), { binary: false });
    expect([(await socket.closed).code, await peer.ended]).toEqual([1007, 1007]);
  });

  test('a message that inflates past maxMessageSize closes with 1009', async (serve) => {
    const [socket, peer] = await pair(serve, { compress: true, maxMessageSize: 100_000 });
    expect(peer.socket.extensions).toBe('permessage-deflate');
    peer.socket.send(Buffer.alloc(10_000_000));
    expect([(await socket.closed).code, await peer.ended]).toEqual([1009, 1009]);
  });

  test('a peer that never answers a close frame is cut, and closed gives that frame', async (serve) => {
    const socket = condvar();
    raw((await serve({}, () => ({ webSocket: (opened) => socket.send(opened) }))).port, opening('/'));
    await (await socket).close(1001, 'bye');
    expect(await (await socket).closed).toEqual({ code: 1001, reason: 'bye' });
  });

  test('a close frame that never left is a cut', async (serve) => {
    const [socket, peer] = await pair(serve);
    peer.socket.pause();
    expect(socket.send(new Uint8Array(32 << 20))).toBe(false);
    const drained = socket.drained();
    socket.close();
    peer.socket.terminate();
    expect(await socket.closed).toMatchObject({ code: 1006, error: { code: 'ECONNRESET' } });
    await expect(drained).rejects.toMatchObject({ code: 'ECONNRESET' });
  });

  test('drained fails only once a message has been dropped, and destroy is a cut', async (serve) => {
    const [socket] = await pair(serve);
    socket.send('sent');
    await socket.close();
    await socket.drained();
    socket.send('dropped');
    await expect(socket.drained()).rejects.toMatchObject({ code: 'EPIPE' });

    const [other, peer] = await pair(serve);
    const reading = other.next();
    other.destroy();
    await expect(reading).rejects.toMatchObject({ code: 'ECANCELED' });
    expect([(await other.closed).code, await peer.ended]).toEqual([1006, 1006]);
  });

  for (const [ending, messages, code] of [
    ['socket.send("a".repeat(8 << 20));', 1, 1006],
    ['socket.send("a"); socket.close(4000);', 1, 4000],
    ['socket.next().cancel();', 0, 1006],
    ['socket.send("go"); await socket.closed;', 1, 4001],
  ]) {
    test(`a client lives as long as it must after ${ending}`, async (serve) => {
      const [seen, ended] = [[], condvar()];
      const { wsUrl } = await serve({}, () => ({
        webSocket(socket) {
          socket.readEach(
            (message) => seen.push(message) && message === 'go' && sleep(50).then(() => socket.close(4001)),
          );
          socket.closed.cb((closed) => ended.send(closed.recv().code));
        },
      }));
      const client = program(`const socket = await ae.webSocket('${wsUrl}', { heartbeat: 60_000 }); ${ending}`, {
        backend,
      });
      expect([(await once(client.child, 'close'))[0], await ended, seen.length]).toEqual([0, code, messages]);
    });
  }
});
