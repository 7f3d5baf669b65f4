import { expect } from 'vitest';
import { launchChromium } from '../support/chromium.js';
import { digest, LARGE, onEachServer, withSite } from './serving-site.js';

/** Runs in the page: has two messages echoed, closes, and gives what it saw. */
function talk(url) {
  const socket = Object.assign(new WebSocket(url), { binaryType: 'arraybuffer' });
  const messages = [];
  socket.onopen = () => {
    for (const message of ['grüß '.repeat(1000), Uint8Array.of(0, 255)]) socket.send(message);
  };
  socket.onmessage = ({ data }) => {
    if (messages.push(typeof data === 'string' ? data : [...new Uint8Array(data)]) === 2) socket.close(4000, 'done');
  };
  return new Promise((resolve) => {
    socket.onclose = ({ code, wasClean }) => resolve({ messages, code, wasClean, extensions: socket.extensions });
  });
}

onEachServer((test) => {
  test('Chromium uploads, downloads, hears events, and opens a WebSocket with its cookies', () =>
    withSite({ webSocket: { compress: true } }, async ({ origin, port, events, nextSocket }) => {
      const page = await (await launchChromium()).newPage();
      await page.goto(origin);
      expect(await page.title()).toBe('Site');

      const roundTrip = async (path) => {
        const body = await (await fetch(path)).blob();
        return (await fetch('/digest', { method: 'POST', body })).text();
      };
      for (const path of ['/large', '/last']) expect(await page.evaluate(roundTrip, path)).toBe(digest(LARGE));

      events.trySend('data: grüß\n\n');
      const firstEvent = () =>
        new Promise((resolve) => {
          const source = new EventSource('/events');
          source.onmessage = ({ data }) => resolve([data, source.close()][0]);
        });
      expect(await page.evaluate(firstEvent)).toBe('grüß');

      expect(await page.evaluate(talk, `ws://127.0.0.1:${port}/private`)).toEqual({
        messages: ['grüß '.repeat(1000), [0, 255]],
        code: 4000,
        wasClean: true,
        extensions: expect.stringContaining('permessage-deflate'),
      });
      expect(await (await nextSocket()).closed).toEqual({ code: 4000, reason: 'done' });

      // The same server under another name is another origin.
      await page.goto(`http://localhost:${port}/`);
      expect(await page.evaluate(talk, `ws://127.0.0.1:${port}/echo`)).toMatchObject({ messages: [], code: 1006 });
    }));
});
