// Releases of uWS differ in ways that no installed build shows at once. These tests imitate each on the installed one.

import { once } from 'node:events';
import http from 'node:http';
import { createRequire } from 'node:module';
import { uwsBackend } from '@anyevent/backend-uws';
import { condvar, httpServer, webSocket, withBackend, wsConnect, wsServer } from '@anyevent/core';
import { describe, expect, test } from 'vitest';
import { uwsMissing } from '../../../test/support/uws.ts';

/** Runs `body` on a uWS whose responses pass through `onResponse`, and whose WebSockets through `onSocket`. */
function withAlteredUws({ onResponse = () => {}, onSocket = () => {} }, body) {
  const real = createRequire(import.meta.url)('uWebSockets.js');
  const before =
    (alter, handler) =>
    (subject, ...rest) => {
      alter(subject);
      handler(subject, ...rest);
    };
  const App = () => {
    const app = real.App();
    const [any, ws] = [app.any.bind(app), app.ws.bind(app)];
    return Object.assign(app, {
      any: (path, handler) => any(path, before(onResponse, handler)),
      ws: (path, behavior) => ws(path, { ...behavior, open: before(onSocket, behavior.open) }),
    });
  };
  return withBackend(uwsBackend({ uws: { ...real, App } }), body);
}

/** Calls `observe` with the arguments of each call of a method. */
function spyOn(subject, name, observe) {
  const method = subject[name].bind(subject);
  subject[name] = (...args) => {
    observe(...args);
    return method(...args);
  };
}

async function* piecesOf(count, size) {
  for (let left = count; left > 0; left--) yield 'x'.repeat(size);
}

async function lengthOfReply(reply, headers = {}) {
  const server = await httpServer({}, () => reply);
  const agent = new http.Agent({ keepAlive: true });
  const [response] = await once(http.get({ ...server.address, agent, headers }), 'response');
  const { length } = Buffer.concat(await response.toArray());
  await server.close();
  return length;
}

describe.skipIf(uwsMissing)('the backend on other releases of uWS', () => {
  test('never passes an empty body to tryEnd, which finishes the reply from 20.52 on', async () => {
    const sizes = [];
    const onResponse = (response) => spyOn(response, 'tryEnd', (data) => sizes.push(data.length));
    await withAlteredUws({ onResponse }, async () => {
      for (const size of [1, 2, 20_000, 200_000]) {
        for (const headers of [{}, { connection: 'close' }]) {
          expect(await lengthOfReply({ headers, body: 'x'.repeat(size) })).toBe(size);
          const streamed = { headers: { 'content-length': size }, body: piecesOf(1, size) };
          expect(await lengthOfReply(streamed, headers)).toBe(size);
        }
      }
    });
    expect(Math.min(...sizes)).toBe(1);
  });

  test('never overflows a cork with chunks, which loses bytes before 20.64', async () => {
    const corked = [];
    const onResponse = (response) => {
      // uWS's own cork lasts until the promise jobs after its handler have run.
      let isInHandler = true;
      setImmediate(() => {
        isInHandler = false;
      });
      corked.push(0);
      spyOn(response, 'cork', () => isInHandler || corked.push(0));
      spyOn(response, 'write', (chunk) => corked.push(corked.pop() + chunk.length));
    };
    await withAlteredUws({ onResponse }, async () => {
      expect(await lengthOfReply({ body: piecesOf(100, 1000) })).toBe(100_000);
      expect(await lengthOfReply({ body: piecesOf(2, 100_000) })).toBe(200_000);
    });
    expect(Math.max(...corked)).toBeLessThanOrEqual(15 * 1024);
  });

  test("knows a WebSocket's peer, which recent releases forget in the upgrade", async () => {
    const onSocket = (socket) => Object.assign(socket, { getRemoteAddress: () => new ArrayBuffer(0) });
    await withAlteredUws({ onSocket }, async () => {
      const server = await httpServer({}, () => ({
        webSocket: (socket) => socket.send(`${socket.remoteAddress?.host}`),
      }));
      const client = await webSocket(`ws://127.0.0.1:${server.address.port}`);
      expect((await client.next()).value).toBe('127.0.0.1');
      await server.close();

      const accepted = condvar();
      const streams = await wsServer({}, (stream) => accepted.send(stream));
      const ends = [await wsConnect(`ws://127.0.0.1:${streams.address.port}`), await accepted];
      expect(ends[1].remoteAddress.host).toBe('127.0.0.1');
      for (const end of ends) end.close();
      streams.stop();
    });
  });

  const isNode24 = Number.parseInt(process.versions.node, 10) >= 24;
  test.runIf(isNode24)('passes only ASCII as a string, as some releases send other strings as Latin-1', async () => {
    const strings = [];
    const observe = (data) => typeof data === 'string' && strings.push(data);
    const alterations = {
      onResponse: (response) => spyOn(response, 'tryEnd', observe),
      onSocket: (socket) => spyOn(socket, 'send', observe),
    };
    await withAlteredUws(alterations, async () => {
      expect([await lengthOfReply({ body: 'grün' }), await lengthOfReply({ body: 'green' })]).toEqual([5, 5]);
      const server = await httpServer({}, () => ({ webSocket: (socket) => socket.send('grün') }));
      const client = await webSocket(`ws://127.0.0.1:${server.address.port}`);
      expect((await client.next()).value).toBe('grün');
      await server.close();
    });
    expect(strings).toEqual(['green']);
  });
});
