// Where uWS on its own would break a rule of MessageSocket, and what it cannot do.
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { uwsBackend } from '@anyevent/backend-uws';
import { channel, sleep } from '@anyevent/core';
import { describe, expect } from 'vitest';
import { testOn } from '../../../test/support/backends.ts';
import { uwsMissing } from '../../../test/support/uws.ts';
import { dial } from '../../../test/support/websockets.ts';
import { head, MIB, serveRaw } from './raw-client.ts';

const testOnUws = testOn(uwsBackend);

/** Runs `body` with a function that connects a client of `ws`, and gives both ends. */
async function withPairs(webSocket, body) {
  const accepted = channel(Infinity);
  const { wsUrl, server } = await serveRaw({ webSocket }, () => ({ webSocket: (socket) => accepted.send(socket) }));
  await body(async () => ({ peer: await dial(wsUrl), socket: (await accepted.next()).value }));
  await server.close();
}

describe.skipIf(uwsMissing)('a MessageSocket on uWS', () => {
  testOnUws("opens while another connection's request is being handled, and harms neither", async () => {
    const arrived = channel(1);
    const { wsUrl, connect, finish } = await serveRaw({}, ({ path, webSocketProtocols }) => {
      if (webSocketProtocols) return new Promise((resolve) => arrived.trySend(resolve));
      accept({ webSocket: (socket) => socket.send('in') });
      return { body: path };
    });
    const opening = dial(wsUrl);
    const accept = (await arrived.next()).value;
    await connect(head('GET /1') + head('GET /2')).hears(/\/1.*\/2$/s);
    const peer = await opening;
    await finish();
    expect([await peer.closed, String(peer.bytes())]).toEqual([1001, 'in']);
  });

  testOnUws('sends a reply before a destroy() in the same readEach callback', () =>
    withPairs({}, async (pair) => {
      const { socket, peer } = await pair();
      socket.readEach(() => {
        socket.send('last');
        socket.destroy();
      });
      peer.send('quit');
      expect([await peer.closed, String(peer.bytes())]).toEqual([1006, 'last']);
    }),
  );

  testOnUws('sends half of a surrogate pair as U+FFFD', () =>
    withPairs({}, async (pair) => {
      const { socket, peer } = await pair();
      socket.send('a\ud83d');
      socket.close(1000, '\ud83d');
      const [code, reason] = await once(peer, 'close');
      expect([String(peer.bytes()), code, String(reason)]).toEqual(['a\ufffd', 1000, '\ufffd']);
    }),
  );

  testOnUws('says 1009 for a long message, and cuts one that is 16 MiB over the limit', () =>
    withPairs({ maxMessageSize: 10, compress: true }, async (pair) => {
      const [long, huge] = [await pair(), await pair()];
      long.peer.send(Buffer.alloc(MIB));
      huge.peer.send(Buffer.alloc(17 * MIB));
      expect([await long.peer.closed, await huge.peer.closed]).toEqual([1009, 1006]);
      expect(await huge.socket.closed).toMatchObject({ code: 1006, error: { code: 'ENOSPC' } });
    }),
  );

  testOnUws('closes with 1009 once 64 MiB are unread, and keeps those', () =>
    withPairs({}, async (pair) => {
      const { socket, peer } = await pair();
      for (let count = 0; count < 66; count++) peer.send(Buffer.alloc(MIB, count));
      expect(await peer.closed).toBe(1009);
      for (let count = 0; count < 64; count++) expect((await socket.next()).value[0]).toBe(count);
      await expect(socket.next()).rejects.toMatchObject({ code: 'ENOSPC' });
    }),
  );

  testOnUws("gets a peer's code 3000 as a cut", () =>
    withPairs({}, async (pair) => {
      const { socket, peer } = await pair();
      peer.close(3000);
      expect(await socket.closed).toMatchObject({ code: 1006, error: { code: 'EPROTO' } });
    }),
  );

  testOnUws('closes only once a slow reader has everything', () =>
    withPairs({}, async (pair) => {
      const { socket, peer } = await pair();
      const tail = randomBytes(8 * MIB);
      peer.pause();
      expect(socket.send(tail)).toBe(false);
      socket.close(4000);
      // Longer than uWS waits after a close frame.
      await sleep(9000);
      peer.send('late');
      peer.resume();
      expect([await peer.closed, peer.bytes().equals(tail)]).toEqual([4000, true]);
      expect(await socket.closed).toEqual({ code: 4000, reason: '' });
    }),
  );
});
