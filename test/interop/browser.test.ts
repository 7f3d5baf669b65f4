import { once } from 'node:events';
import http from 'node:http';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { build } from 'esbuild';
import { expect, test } from 'vitest';
import { launchChromium } from '../support/chromium.js';
import { freePort, listen } from '../support/peers.js';
import { root } from '../support/program.js';

const { WebSocketServer } = createRequire(join(root, 'packages/backend-node/'))('ws');

const ENTRY = "import '@anyevent/backend-pure/register'; import * as ae from '@anyevent/core'; globalThis.ae = ae;";
/** With these a page has SharedArrayBuffer, and its workers may block. */
const ISOLATION = { 'cross-origin-opener-policy': 'same-origin', 'cross-origin-embedder-policy': 'require-corp' };

/** A page that has core as `ae`, and the WebSocket server behind its `url`. */
async function openPage(headers = {}) {
  const stdin = { contents: ENTRY, resolveDir: root };
  const { outputFiles } = await build({ stdin, bundle: true, write: false, platform: 'browser', minify: true });
  const server = http.createServer((request, response) => {
    const isScript = request.url === '/ae.js';
    response.writeHead(200, { ...headers, 'content-type': isScript ? 'text/javascript' : 'text/html' });
    response.end(isScript ? outputFiles[0].text : '<!doctype html><script src="/ae.js"></script>');
  });
  const sockets = new WebSocketServer({ server });
  const port = await listen(server);
  const page = await (await launchChromium()).newPage();
  await page.goto(`http://127.0.0.1:${port}/`);
  return { page, sockets, url: `ws://127.0.0.1:${port}/` };
}

test('timers, idle watchers, condvars, Handle and the readers run in a page', async () => {
  const { page } = await openPage();
  const seen = await page.evaluate(async () => {
    const order = [];
    // The first timer is due in an hour, so no pause between these two calls can change their order.
    const late = ae.timer(3_600_000, () => order.push('late'));
    ae.timer(0, () => order.push('soon'));
    await ae.sleep(0);
    late.restart(20);
    const due = performance.now() + 30;
    await ae.sleep(30);
    const early = performance.now() < due;

    const hostTimeout = setTimeout;
    let timeouts = 0;
    globalThis.setTimeout = (...args) => ++timeouts && hostTimeout(...args);
    const idled = ae.condvar();
    let turns = 0;
    const idler = ae.idle(() => ++turns === 500 && idled.send());
    await idled;
    idler.stop();

    const [near, far] = ae.socketPair().map((stream) => new ae.Handle({ stream }));
    far.pushWrite(ae.line(), 'grüß');
    far.pushWrite(ae.json(), { a: [1] });
    far.pushWrite(ae.uint('varint'), 300);
    const frames = await ae.all([near.read(ae.line()), near.read(ae.json()), near.read(ae.uint('varint'))]);

    const uncaught = new Promise((resolve) => addEventListener('error', (event) => resolve(event.error.message)));
    ae.postpone(() => {
      throw new Error('from a callback');
    });
    return { order, early, usesClampedTimeouts: timeouts > 10, frames, uncaught: await uncaught };
  });
  expect(seen).toEqual({
    order: ['soon', 'late'],
    early: false,
    usesClampedTimeouts: false,
    frames: ['grüß', { a: [1] }, 300],
    uncaught: 'from a callback',
  });
});

test("recv() is ENOTSUP on the page's thread, and blocks in a worker that has no WebSocket open", async () => {
  const { page, url } = await openPage(ISOLATION);
  const attempt = () => {
    try {
      return ae.sleep(5).recv() ?? 'blocked';
    } catch (error) {
      return `${error.code} ${error.message}`;
    }
  };
  expect(await page.evaluate(attempt)).toMatch(/^ENOTSUP .*await/);

  const [worker] = await Promise.all([
    page.waitForEvent('worker'),
    page.evaluate(() => {
      globalThis.worker = new Worker('/ae.js');
    }),
  ]);
  await expect.poll(() => worker.evaluate(() => 'ae' in globalThis), { timeout: 30_000 }).toBe(true);
  expect(await worker.evaluate(attempt)).toBe('blocked');
  await worker.evaluate(async (url) => {
    globalThis.stream = await ae.wsConnect(url);
  }, url);
  expect(await worker.evaluate(attempt)).toMatch(/^ENOTSUP .*WebSocket.*await/);
  await worker.evaluate(() => stream.close());
  expect(await worker.evaluate(attempt)).toBe('blocked');
});

test('wsConnect reads text and binary messages, and sends all before it closes', async () => {
  const { page, sockets, url } = await openPage();
  const served = once(sockets, 'connection').then(async ([socket]) => {
    let received = 0;
    socket.on('message', (bytes, isBinary) => {
      if (isBinary) received += bytes.length;
    });
    socket.send('grü');
    socket.send(Buffer.from('ß\n'));
    const [code] = await once(socket, 'close');
    return { protocol: socket.protocol, received, code };
  });
  const seen = await page.evaluate(async (url) => {
    const handle = new ae.Handle({ stream: await ae.wsConnect(url, { protocols: ['chat'] }) });
    const greeting = await handle.read(ae.line());
    handle.pushWrite(new Uint8Array(8_000_000));
    handle.flush();
    const heldBack = handle.writeBuffered > 7_000_000;
    await handle.close();
    return { greeting, heldBack };
  }, url);
  expect(seen).toEqual({ greeting: 'grüß', heldBack: true });
  expect(await served).toEqual({ protocol: 'chat', received: 8_000_000, code: 1000 });
});

test('each way for a WebSocket to end has its code', async () => {
  const { page, sockets, url } = await openPage();
  const endings = {
    '/close': (socket) => socket.close(),
    '/cut': (socket) => socket.terminate(),
    '/flood': (socket) => {
      for (let count = 0; count < 20; count++) socket.send(Buffer.alloc(1 << 20));
      socket.on('close', () => page.evaluate(() => globalThis.flooded.send()));
    },
  };
  sockets.on('connection', (socket, request) => endings[request.url](socket));
  const seen = await page.evaluate(
    async ([url, closedPort]) => {
      const outcome = (promise) => promise.then(() => 'end').catch((error) => error.code);
      const readAll = (stream) => outcome(new ae.Handle({ stream }).read(ae.rest()));
      globalThis.flooded = ae.condvar();
      const unread = await ae.wsConnect(`${url}flood`);
      await flooded;
      return {
        close: await readAll(await ae.wsConnect(`${url}close`)),
        cut: await readAll(await ae.wsConnect(`${url}cut`)),
        flood: await readAll(unread),
        refused: await outcome(ae.wsConnect(`ws://127.0.0.1:${closedPort}/`)),
        tlsOptions: await outcome(ae.wsConnect(url.replace('ws', 'wss'), { tlsOptions: { verify: false } })),
      };
    },
    [url, await freePort()],
  );
  expect(seen).toEqual({
    close: 'end',
    cut: 'ECONNRESET',
    flood: 'ENOSPC',
    refused: 'ECONNREFUSED',
    tlsOptions: 'ENOTSUP',
  });
});

test('webSocket keeps text and binary messages apart, and closes after all that it sent', async () => {
  const { page, sockets, url } = await openPage();
  const served = once(sockets, 'connection').then(async ([socket]) => {
    const sizes = [];
    socket.on('message', (bytes, binary) => sizes.push(bytes.length) < 4 && socket.send(bytes, { binary }));
    const [code, reason] = await once(socket, 'close');
    return { sizes, code, reason: String(reason) };
  });
  const seen = await page.evaluate(async (url) => {
    const socket = await ae.webSocket(new URL(url), { protocols: ['chat'] });
    const echoes = [];
    for (const message of ['grüß', '', Uint8Array.of(0, 255)]) {
      socket.send(message);
      const { value } = await socket.next();
      echoes.push(typeof value === 'string' ? value : [...value]);
    }
    const hadRoom = socket.send(new Uint8Array(8_000_000));
    await socket.drained();
    socket.send(new Uint8Array(4_000_000));
    const refusal = await socket.close(1001).catch((error) => error.code);
    await socket.close(4000, 'bye');
    return { protocol: socket.protocol, echoes, hadRoom, refusal, closed: await socket.closed };
  }, url);
  expect(seen).toEqual({
    protocol: 'chat',
    echoes: ['grüß', '', [0, 255]],
    hadRoom: false,
    refusal: 'ENOTSUP',
    closed: { code: 4000, reason: 'bye' },
  });
  expect(await served).toEqual({ sizes: [6, 0, 2, 8_000_000, 4_000_000], code: 4000, reason: 'bye' });
});

test('each way for a MessageSocket to end shows in closed, after its messages', async () => {
  const { page, sockets, url } = await openPage();
  const endings = {
    '/close': (socket) => socket.close(1013, 'later'),
    '/cut': (socket) => socket.on('message', () => socket.terminate()),
    '/long': (socket) => socket.send('ü'.repeat(6)),
    // The flood waits until the page has read the first message, which would otherwise count towards the limit.
    '/flood': (socket) =>
      socket.on('message', () => {
        for (let count = 0; count < 20; count++) socket.send(Buffer.alloc(1 << 20));
      }),
  };
  sockets.on('connection', (socket, request) => {
    socket.send('first');
    endings[request.url](socket);
  });
  const seen = await page.evaluate(async (url) => {
    const outcome = async (path, options) => {
      const socket = await ae.webSocket(url + path, options);
      const messages = [(await socket.next()).value];
      socket.send('read');
      const { code } = await socket.closed;
      try {
        for await (const message of socket) messages.push(message);
        return [code, messages.length, 'done'];
      } catch (error) {
        return [code, messages.length, error.code];
      }
    };
    const refusal = (options) => ae.webSocket(url, options).catch((error) => error.code);
    return {
      close: await outcome('close'),
      cut: await outcome('cut'),
      long: await outcome('long', { maxMessageSize: 11 }),
      flood: await outcome('flood'),
      refusals: [await refusal({ headers: { a: 'b' } }), await refusal({ heartbeat: 1000 })],
    };
  }, url);
  expect(seen).toEqual({
    close: [1013, 1, 'done'],
    cut: [1006, 1, 'ECONNRESET'],
    long: [1009, 1, 'done'],
    flood: [1009, 17, 'ENOSPC'],
    refusals: ['ENOTSUP', 'ENOTSUP'],
  });
});
