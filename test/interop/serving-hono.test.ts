import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { brotliCompressSync } from 'node:zlib';
import { condvar } from '@anyevent/core';
import { fetchHandler } from '@anyevent/http';
import { serveStatic } from '@hono/node-server/serve-static';
import { Hono } from 'hono';
import { basicAuth } from 'hono/basic-auth';
import { compress } from 'hono/compress';
import { getCookie, setCookie } from 'hono/cookie';
import { cors } from 'hono/cors';
import { etag } from 'hono/etag';
import { streamSSE } from 'hono/streaming';
import { describe, expect } from 'vitest';
import { scratchFolder } from '../support/program.js';
import { curl, digest, LARGE, onEachServer, startCurl, whileServing } from './serving-site.js';

// The override lasts for the rest of this file, so it comes second.
describe.each([false, true])('with overrideGlobalObjects: %s', (overrideGlobalObjects) =>
  onEachServer((test) => {
    const withApp = (app, body, options = {}) =>
      whileServing(options, fetchHandler(app.fetch, { overrideGlobalObjects }), body);

    test("Hono's CORS works on a reply of its own, and on a compressed one that it has fetched", () => {
      const origin = () => ({ headers: { 'content-encoding': 'br' }, body: brotliCompressSync('from upstream') });
      return whileServing({}, origin, (upstream) => {
        const app = new Hono()
          .use(cors({ origin: 'https://app.test' }))
          .get('/own', (c) => c.text('own'))
          .get('/fetched', () => fetch(upstream.origin));
        return withApp(app, async ({ origin }) => {
          const headers = { origin: 'https://app.test' };
          for (const [path, text] of [
            ['/own', 'own'],
            ['/fetched', 'from upstream'],
          ]) {
            const response = await fetch(origin + path, { headers });
            expect([response.headers.get('access-control-allow-origin'), await response.text()]).toEqual([
              headers.origin,
              text,
            ]);
          }
          expect((await fetch(`${origin}/own`, { method: 'OPTIONS', headers })).status).toBe(204);
        });
      });
    });

    test("Hono's static files are served whole, in ranges and precompressed", () => {
      const root = scratchFolder();
      writeFileSync(join(root, 'large.txt'), LARGE);
      writeFileSync(join(root, 'app.js'), 'plain');
      writeFileSync(join(root, 'app.js.br'), brotliCompressSync('compressed'));
      return withApp(new Hono().use(serveStatic({ root, precompressed: true })), async ({ origin }) => {
        const whole = await fetch(`${origin}/large.txt`);
        expect([whole.headers.get('content-length'), digest(await whole.text())]).toEqual([
          `${LARGE.length}`,
          digest(LARGE),
        ]);
        expect(await curl('--range', '7-12', `${origin}/large.txt`)).toBe('line 1');
        expect(await curl('--head', `${origin}/large.txt`)).toMatch(new RegExp(`content-length: ${LARGE.length}`, 'i'));
        expect(await (await fetch(`${origin}/app.js`, { headers: { 'accept-encoding': 'br' } })).text()).toBe(
          'compressed',
        );
        expect((await fetch(`${origin}/missing`)).status).toBe(404);
      });
    });

    test("Hono's event stream ends normally at close(), if it follows closing", () => {
      const app = new Hono().get('/', (c) =>
        streamSSE(c, async (stream) => {
          await stream.writeSSE({ data: '1' });
          if (!c.env.closing.aborted) await once(c.env.closing, 'abort');
        }),
      );
      return withApp(app, async ({ origin, server }) => {
        const response = await fetch(origin);
        await server.close();
        expect(await response.text()).toBe('data: 1\n\n');
      });
    });

    test("Hono's routes, cookies and middleware work", () => {
      const app = new Hono()
        .get('/users/:name', etag(), (c) => c.json({ name: c.req.param('name'), tags: c.req.queries('tag') }))
        .get('/large', compress(), (c) => c.text(LARGE.toString()))
        .get('/secret', basicAuth({ username: 'ada', password: 'engine' }), (c) => c.text(getCookie(c, 'a') ?? ''))
        .get('/login', (c) => {
          for (const name of ['a', 'b']) setCookie(c, name, `${name}!`);
          return c.redirect('/secret');
        });
      return withApp(app, async ({ origin }) => {
        const url = `${origin}/users/j%C3%BCrgen?tag=1&tag=2`;
        const user = await fetch(url);
        expect(await user.json()).toEqual({ name: 'jürgen', tags: ['1', '2'] });
        const statuses = [
          fetch(url, { headers: { 'if-none-match': user.headers.get('etag') } }),
          fetch(url, { method: 'HEAD' }),
          fetch(`${origin}/secret`),
          fetch(`${origin}/missing`),
        ];
        expect((await Promise.all(statuses)).map(({ status }) => status)).toEqual([304, 200, 401, 404]);
        expect(await curl('--location', '--cookie', '', '--user', 'ada:engine', `${origin}/login`)).toBe('a!');

        const large = await fetch(`${origin}/large`);
        expect([large.headers.get('content-encoding'), digest(await large.text())]).toEqual(['gzip', digest(LARGE)]);
      });
    });

    test('Hono reads a form with a file, and a body over the limit is 413 though Hono catches the failure', () => {
      const app = new Hono()
        .post('/', async (c) => {
          const { title, file } = await c.req.parseBody();
          return c.json([title, digest(Buffer.from(await file.arrayBuffer()))]);
        })
        .onError((_, c) => c.text('caught', 500));
      const check = async ({ origin }) => {
        const post = (...parts) => {
          const body = new FormData();
          body.set('title', 'grüß');
          body.set('file', new Blob(parts));
          return fetch(origin, { method: 'POST', body });
        };
        expect(await (await post(LARGE)).json()).toEqual(['grüß', digest(LARGE)]);
        expect((await post(LARGE, LARGE)).status).toBe(413);
      };
      return withApp(app, check, { maxBodySize: LARGE.length + 1000 });
    });

    test("Hono's event stream goes out as it comes, and learns that its client has gone", () => {
      const gone = condvar();
      const app = new Hono().get('/', (c) =>
        streamSSE(c, async (stream) => {
          stream.onAbort(() => gone.send());
          await stream.writeSSE({ event: 'tick', data: '1' });
          await gone;
        }),
      );
      return withApp(app, async ({ origin }) => {
        const listener = startCurl('--no-buffer', origin);
        await listener.printed(/^event: tick\ndata: 1\n\n$/);
        expect(gone.ready).toBe(false);
        await listener.stop();
        await gone;
      });
    });
  }),
);
