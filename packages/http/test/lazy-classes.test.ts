// With overrideGlobalObjects, each use of a Request or a Response must give what the standard classes give.
import { fetchHandler } from '@anyevent/http';
import { expect, test } from 'vitest';
import { captureLog } from '../../../test/support/log.js';
import { ask, bodyOf, describeServing, head, raw, statuses } from '../../../test/support/serving.js';

const standard = { Request, Response, fetch };
const lazily = (app) => fetchHandler(app, { overrideGlobalObjects: true });
lazily(() => new Response());

const outcomeOf = async (action) => {
  try {
    return await action();
  } catch (error) {
    return error.name;
  }
};

test("a method of the replacement's prototype also works on a standard object", async () => {
  expect(await Response.prototype.text.call(new standard.Response('text'))).toBe('text');
});

test('the globals are replaced once, and the classes relate as the standard ones do', () => {
  const first = [Request, Response, fetch];
  lazily(() => new Response());
  expect([Request, Response, fetch]).toEqual(first);
  expect(Response).not.toBe(standard.Response);
  class Own extends Response {}
  const responses = [new Response(), new standard.Response(), Response.error(), new Own('a')];
  expect(responses.map((each) => each instanceof Response && each instanceof standard.Response)).not.toContain(false);
  expect(responses.map((each) => each instanceof Own)).toEqual([false, false, false, true]);
  expect([Request.name, Response.name, String(new Response())]).toEqual(['Request', 'Response', '[object Response]']);
});

const MAKERS = [
  (R) => new R(),
  (R) => new R('grüß'),
  (R) => new R('{"a":1}', { status: 404, headers: { 'Content-Type': 'a/b', 'X-A': '1', 'x-a': '2' } }),
  (R) =>
    new R(Uint8Array.of(1, 2, 3).subarray(1), {
      headers: [
        ['set-cookie', 'a'],
        ['set-cookie', 'b'],
      ],
    }),
  (R) => new R('a', { headers: { spaced: ' b ', number: 1, constructor: 'c', empty: '' }, statusText: '' }),
  (R) => new R(new Blob(['a'], { type: 'a/b' }), { statusText: 'Fine' }),
  (R) => new R(new URLSearchParams('a=1')),
  (R) => new R('a', new R('b', { status: 201, headers: { a: 'b' } })),
  (R) => new R(null, { status: 204 }),
  (R) => new R('', { status: 204 }),
  (R) => new R('a', { status: 99 }),
  (R) => new R('a', { status: '201' }),
  (R) => new R('a', { headers: { 'bad name': 'a' } }),
  (R) => new R('a', { headers: { a: 'b\r\nc: d' } }),
  (R) => new R('a', { headers: null }),
  (R) => R.json({ a: 1 }, { status: 201 }),
  (R) => R.json(null, { headers: { 'content-type': 'a/b' } }),
  (R) => R.json(undefined),
  (R) => R.redirect('http://a.test/', 301),
];

const USES = [
  (r) => [r.status, r.ok, r.statusText, r.url, r.type, r.redirected, r.bodyUsed, [...r.headers], r.body === null],
  async (r) => [await r.text(), r.bodyUsed, await outcomeOf(() => r.text()), await outcomeOf(() => r.clone().status)],
  async (r) => [await r.clone().text(), [...r.clone().headers], r.bodyUsed, await outcomeOf(() => r.json())],
  async (r) => {
    const { headers } = r;
    headers.set('content-type', 'c/d');
    const copy = r.clone();
    headers.append('later', '1');
    return [r.headers === headers, [...copy.headers], [...r.clone().headers], (await r.blob()).type];
  },
];

test.for(MAKERS.map((make) => [String(make), make]))('%s behaves as the standard Response', async ([, make]) => {
  for (const use of USES) {
    expect(await outcomeOf(() => use(make(Response)))).toEqual(await outcomeOf(() => use(make(standard.Response))));
  }
});

test('a Response copies its bytes and headers', async () => {
  const [bytes, headers] = [Uint8Array.of(97), { a: '1' }];
  const response = new Response(bytes, { headers });
  bytes[0] = 98;
  headers.a = '2';
  expect([response.headers.get('a'), await response.text()]).toEqual(['1', 'a']);
});

const REQUEST_USES = [
  (r) => [
    r instanceof Request,
    r.method,
    r.url,
    [...r.headers],
    r.bodyUsed,
    r.body === null,
    r.redirect,
    r.signal.aborted,
  ],
  async (r) => [await r.text(), r.bodyUsed, await outcomeOf(() => r.json()), await outcomeOf(() => r.clone().url)],
  async (r) => [await outcomeOf(() => r.json()), await outcomeOf(() => new Request(r).url)],
  async (r) => [[...new Uint8Array(await r.arrayBuffer())], r.body?.locked],
  async (r) => [await r.clone().text(), r.bodyUsed, await r.text()],
  async (r) => {
    r.headers.set('added', '1');
    const copy = new Request('http://other.test/', r);
    return [copy.method, copy.headers.get('added'), await copy.text()];
  },
];

describeServing((it) => {
  it('a Request behaves as the standard one', async (serve) => {
    let [use] = REQUEST_USES;
    const app = async (request) => Response.json(await outcomeOf(() => use(request)));
    const servers = [await serve({}, lazily(app)), await serve({}, fetchHandler(app))];
    const post = (body) => head('POST /a?b', 'Connection: close', `Content-Length: ${body.length}`) + body;
    const targets = ['/', '/a/../b/./c', '/a/%2E%2e/b', '//x', '/a"b', "/?it's", '/a#b', '/a\\b', '/.a'];
    const requests = [
      ...['{"a":1}', '\xef\xbb\xbf1', '\xff{', ''].map(post),
      ...targets.map((target) => head(`GET ${target}`, 'Connection: close')),
      ...['A.Test:80', '0x7f.1', '[::0:1]:81'].map((host) => `GET / HTTP/1.0\r\nHost: ${host}\r\n\r\n`),
    ];
    for (use of REQUEST_USES) {
      for (const request of requests) {
        const [lazy, expected] = await Promise.all(servers.map(({ port }) => raw(port, request).ended));
        expect([request, statuses(lazy), bodyOf(lazy)]).toEqual([request, [200], bodyOf(expected)]);
      }
    }
  });

  it('what Request refuses is 400, a body over the limit 413, and a failure 500', async (serve) => {
    const log = captureLog();
    const app = (request) => (request.method === 'GET' ? JSON.parse('{') : request.json().catch(() => new Response()));
    const { port, url } = await serve({ maxBodySize: 4 }, lazily(app));
    expect(statuses(await ask(port, 'TRACE /'))).toEqual([400]);
    expect(statuses(await raw(port, 'GET / HTTP/1.0\r\nHost: a:99999\r\n\r\n').ended)).toEqual([400]);
    expect((await fetch(url, { method: 'POST', body: '12345' })).status).toBe(413);
    expect(log).toEqual([]);
    expect([statuses(await ask(port, 'GET /')), log.length]).toEqual([[500], 1]);
  });

  it('fetch takes a lazy Request', async (serve) => {
    const origin = await serve({}, async (request) => ({ body: `${request.headers.note} ${await request.text()}` }));
    const app = (request) => {
      request.headers.set('note', 'added');
      return fetch(request);
    };
    const { port } = await serve({}, lazily(app));
    const request = `POST / HTTP/1.0\r\nHost: 127.0.0.1:${origin.port}\r\nContent-Length: 4\r\n\r\nsent`;
    expect(bodyOf(await raw(port, request).ended)).toBe('added sent');
  });

  it('a Response is sent as the standard one is, whole bodies with their length', async (serve) => {
    captureLog();
    const app =
      (R) =>
      (_, { path }) =>
        MAKERS[path.slice(1)](R);
    const servers = [await serve({}, lazily(app(Response))), await serve({}, fetchHandler(app(standard.Response)))];
    const summaryOf = async (response) => [
      response.status,
      [...response.headers].filter(([name]) => name !== 'date'),
      await response.text(),
    ];
    for (const index of MAKERS.keys()) {
      // A Blob may take more than a turn to read, and is then streamed.
      if (String(MAKERS[index]).includes('Blob')) continue;
      const replies = servers.map(({ url }) => fetch(`${url}/${index}`, { redirect: 'manual' }).then(summaryOf));
      const [lazy, expected] = await Promise.all(replies);
      expect(lazy).toEqual(expected);
      expect(lazy[1].flat()).not.toContain('transfer-encoding');
    }
  });
});
