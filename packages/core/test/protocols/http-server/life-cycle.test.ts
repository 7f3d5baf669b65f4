// onError, closing and finished, in the cases that do not depend on a backend.
import { AsyncLocalStorage } from 'node:async_hooks';
import { once } from 'node:events';
import { setTimeout } from 'node:timers/promises';
import { channel, condvar, Handle, line, sleep, socketPair } from '@anyevent/core';
import { expect } from 'vitest';
import { survivors } from '../../../../../test/support/garbage.js';
import { captureLog } from '../../../../../test/support/log.js';
import {
  ask,
  bodyOf,
  describeServing,
  eventually,
  head,
  raw,
  statuses,
  wsPeer,
} from '../../../../../test/support/serving.js';

const failure = new Error('no luck');
const fail = () => {
  throw failure;
};
async function* halfThen(ending) {
  yield 'half';
  await ending();
}

describeServing((test) => {
  test('onError gets each failure in place of the log, in the context of its handler', async (serve) => {
    const [log, storage, seen] = [captureLog(), new AsyncLocalStorage(), []];
    const replies = {
      '/throws': fail,
      '/rejects': () => sleep(1).then(fail),
      '/bad': () => ({ status: 99 }),
      '/body': () => ({ body: halfThen(() => sleep(1).then(fail)) }),
      '/socket': () => ({ webSocket: fail }),
      '/json': (request) => request.json(),
    };
    const onError = (error, { path }) => {
      seen.push([path, storage.getStore(), error === failure]);
      return { body: 'sorry' };
    };
    const { port, wsUrl } = await serve({ onError }, (request) => {
      storage.enterWith(request.path);
      return replies[request.path](request);
    });
    for (const path of ['/throws', '/rejects', '/bad'])
      expect(await ask(port, `GET ${path}`)).toMatch(/ 500 .*sorry$/s);
    expect(await ask(port, 'GET /body')).toMatch(/ 200 .*half\r\n$/s);
    expect(await (await wsPeer(`${wsUrl}/socket`)).ended).toBe(1011);
    expect(statuses(await ask(port, 'GET /json'))).toEqual([400]);
    const reported = Object.keys(replies).slice(0, -1);
    expect(seen).toEqual(reported.map((path) => [path, path, path !== '/bad']));
    expect(log).toEqual([]);
  });

  test('an onError that fails is logged with the first failure, and the client gets a plain 500', async (serve) => {
    const log = captureLog();
    const hooks = [
      () => JSON.parse('{'),
      async () => JSON.parse('{'),
      () => ({ headers: { note: 'a\r\nb' } }),
      () => ({ webSocket() {} }),
    ];
    const { port } = await serve({ onError: (_, { path }) => hooks[path.slice(1)]() }, fail);
    for (const index of hooks.keys()) {
      const input = await ask(port, `GET /${index}`);
      expect([statuses(input), bodyOf(input)]).toEqual([[500], '']);
      expect(log.splice(0)).toEqual([expect.stringMatching(/no luck/), expect.stringMatching(/onError failed/)]);
    }
  });

  test("onError's promise counts as no reply, and it is not asked again about its own reply", async (serve) => {
    const log = captureLog();
    const late = channel(1);
    const onError = (_, { path }) =>
      path === '/late' ? Promise.resolve({ body: late }) : { headers: { 'content-length': 0 }, body: halfThen(fail) };
    const { port } = await serve({ onError }, fail);
    for (const path of ['/late', '/again']) expect(await ask(port, `GET ${path}`)).toMatch(/ 500 .*\r\n\r\n$/s);
    expect(late.trySend('discarded')).toBe(false);
    expect(log).toEqual([expect.stringMatching(/over its Content-Length/)]);
  });

  test('at close(), a handler that follows closing gets 503, and only a body of a stated length fails', async (serve) => {
    const log = captureLog();
    let waiting = 0;
    const { server, port } = await serve({}, ({ path, closing: signal }) => {
      const wait = () => ++waiting && (path === '/node' ? setTimeout(1e6, 0, { signal }) : sleep(1e6, { signal }));
      if (path === '/handler') return wait();
      return { headers: { 'content-length': path === '/sized' ? 9 : undefined }, body: halfThen(wait) };
    });
    const inputs = ['/handler', '/ours', '/node', '/sized'].map((path) => ask(port, `GET ${path}`));
    await eventually(() => waiting).toBe(4);
    await server.close();
    const [handler, ours, node, sized] = await Promise.all(inputs);
    expect(statuses(handler)).toEqual([503]);
    expect([ours, node, sized].map(bodyOf)).toEqual(['4\r\nhalf\r\n0\r\n\r\n', '4\r\nhalf\r\n0\r\n\r\n', 'half']);
    expect(log).toEqual([expect.stringMatching(/GET "\/sized" failed/)]);
  });

  test('a body that reads from a Handle with closing as its signal ends normally at close()', async (serve) => {
    const log = captureLog();
    const { server, port } = await serve({}, ({ closing: signal }) => {
      const handle = new Handle({ stream: socketPair()[0], signal });
      return { body: halfThen(() => handle.read(line())) };
    });
    const peer = raw(port, head('GET /'));
    await peer.sees(/half/);
    await server.close();
    expect([bodyOf(await peer.ended), log]).toEqual(['4\r\nhalf\r\n0\r\n\r\n', []]);
  });

  test('closing aborts for one client that leaves, for an open WebSocket, and if it is read late', async (serve) => {
    const requests = channel(Infinity);
    const { server, port, wsUrl } = await serve({}, (request) => {
      requests.trySend(request);
      return request.webSocketProtocols ? { webSocket() {} } : condvar();
    });
    const next = async () => (await requests.next()).value;
    const leaving = raw(port, head('GET /'));
    const first = (await next()).closing;
    await wsPeer(wsUrl);
    const socket = (await next()).closing;
    raw(port, head('GET /'));
    const late = await next();
    leaving.socket.destroy();
    await once(first, 'abort');
    expect([first.reason.code, first.reason.cause.code, socket.aborted]).toEqual(['ECANCELED', 'ECONNRESET', false]);
    const closed = server.close();
    expect([socket.aborted, late.closing.aborted]).toEqual([true, true]);
    closed.cancel();
    expect(await late.finished).toEqual({ status: undefined, complete: false });
  });

  test('the server forgets the requests and WebSockets that have read closing', async (serve) => {
    const signals = [];
    const { port, wsUrl } = await serve({}, ({ closing, webSocketProtocols }) => {
      signals.push(new WeakRef(closing));
      return webSocketProtocols ? { webSocket: (socket) => socket.close() } : {};
    });
    for (let count = 0; count < 10; count++) await Promise.all([ask(port, 'GET /'), (await wsPeer(wsUrl)).ended]);
    await eventually(() => survivors(signals)).toBeLessThan(3);
  });

  test('finished can be read after the end', async (serve) => {
    const requests = [];
    const { server, port } = await serve({}, (request) => requests.push(request) && { status: 204 });
    await ask(port, 'GET /');
    await server.close();
    expect(requests[0].finished.recv()).toEqual({ status: 204, complete: true });
  });
});
