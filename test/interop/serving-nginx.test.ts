import { once } from 'node:events';
import { webSocket } from '@anyevent/core';
import { expect } from 'vitest';
import { dial } from '../support/websockets.js';
import { startReverseProxy } from './http-servers.js';
import { curl, digest, LARGE, onEachServer, startCurl, withSite } from './serving-site.js';

const behindNginx = (body) =>
  withSite({}, async (site) => body({ ...site, front: `127.0.0.1:${await startReverseProxy(site.port)}` }));

onEachServer((test) => {
  test('requests and bodies pass through nginx, also from a client of HTTP/1.0', () =>
    behindNginx(async ({ front }) => {
      const seen = JSON.parse(await curl('--http1.0', `http://${front}/request?a=%20`));
      expect(seen).toMatchObject({
        target: '/request?a=%20',
        headers: { host: front, 'x-forwarded-for': '127.0.0.1' },
      });
      expect((await fetch(`http://${front}/`)).headers.getSetCookie()).toEqual(['a=1', 'b=2']);
      for (const path of ['large', 'last', 'large']) {
        expect(digest(await curl(`http://${front}/${path}`))).toBe(digest(LARGE));
      }
      const upload = await fetch(`http://${front}/digest`, { method: 'PUT', body: LARGE });
      expect(await upload.text()).toBe(digest(LARGE));
    }));

  test('events pass through nginx as they come, and the stream ends when its listener goes', () =>
    behindNginx(async ({ front, events }) => {
      const listener = startCurl('--no-buffer', `http://${front}/events`);
      events.trySend('data: 1\n\n');
      await listener.printed(/data: 1/);
      await listener.stop();
    }));

  test('WebSockets pass through nginx, with their origin, protocol and close', () =>
    behindNginx(async ({ front, server, nextSocket }) => {
      await expect(dial(`ws://${front}/echo`, { origin: 'http://other.test' })).rejects.toThrow(/403/);
      const ours = await webSocket(`ws://${front}/echo`, { protocols: ['v1', 'v2'] });
      for (const message of ['grüß', LARGE]) ours.send(message);
      expect([ours.protocol, (await ours.next()).value]).toEqual(['v2', 'grüß']);
      expect(digest((await ours.next()).value)).toBe(digest(LARGE));
      await ours.close(4001, 'done');
      expect(await (await nextSocket()).closed).toEqual({ code: 4001, reason: 'done' });

      const theirs = await dial(`ws://${front}/echo`, { origin: `http://${front}` });
      theirs.send('hello');
      expect(String((await once(theirs, 'message'))[0])).toBe('hello');
      await server.close();
      expect(await theirs.closed).toBe(1001);
    }));
});
