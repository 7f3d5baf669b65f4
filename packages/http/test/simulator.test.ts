import zlib from 'node:zlib';
import { all, Handle, now, sleep, socketPair, tcpServer, until } from '@anyevent/core';
import { httpPool, httpRequest } from '@anyevent/http';
import { explore, simulate } from '@anyevent/sim';
import fc from 'fast-check';
import { afterEach, expect, test, vi } from 'vitest';
import { failure, ok } from './support.js';
import { BAD, GOOD, summary } from './wire-cases.js';

afterEach(() => vi.unstubAllEnvs());

/** Starts the machine `name`, which calls `answer(handle, path)` for each request. */
function web(sim, answer, name = 'web') {
  sim.host(name, () =>
    tcpServer({ host: '0.0.0.0', port: 80 }, (stream) => {
      const handle = new Handle({ stream, onError() {} });
      handle.readEach(until('\r\n\r\n'), (head) => answer(handle, Buffer.from(head).toString().split(' ')[1]));
    }),
  );
  return sleep(1);
}

async function drip(handle, bytes, size, pause) {
  for (let at = 0; at < bytes.length; at += size) {
    handle.pushWrite(bytes.subarray(at, at + size));
    await sleep(pause);
  }
}

async function expectEveryCase(sim, size) {
  const cases = [...Object.entries(GOOD), ...Object.entries(BAD)];
  await web(sim, async (handle, path) => {
    await drip(handle, Buffer.from(cases[path.slice(1)][1][0], 'latin1'), size, 20);
    handle[Symbol.dispose]();
  });
  for (const [index, [name, [, expected]]] of cases.entries()) {
    const future = httpRequest(`http://web/${index}`, { pool: httpPool({ idleTimeout: 0 }) });
    if (name in GOOD) expect(summary(await future), name).toMatchObject(expected);
    else expect((await failure(future)).code, name).toBe(expected);
  }
}

test('reads the same when bytes come one by one', () => simulate({ seed: 1 }, (sim) => expectEveryCase(sim, 1)));

test('reads the same however writes are cut', () => explore({ runs: 10 }, (sim) => expectEveryCase(sim, Infinity)));

test('gives whole bodies or errors, never a mix-up, while the server crashes and restarts', async () => {
  const bodyOf = (path) => `${path};`.repeat(300);
  const outcomes = new Set();
  await explore({ runs: 60 }, async (sim) => {
    await web(sim, async (handle, path) => {
      const gzip = zlib.gzipSync(bodyOf(path)).toString('latin1');
      const chunked = `Transfer-Encoding: chunked\r\n\r\n${gzip.length.toString(16)}\r\n${gzip}\r\n0\r\n\r\n`;
      const wire = [
        ok(bodyOf(path)),
        `HTTP/1.1 200 OK\r\nContent-Encoding: gzip\r\n${chunked}`,
        `HTTP/1.0 200 OK\r\n\r\n${bodyOf(path)}`,
      ][Math.floor(sim.random() * 3)];
      await drip(handle, Buffer.from(wire, 'latin1'), 400, 3);
      if (wire.startsWith('HTTP/1.0')) handle[Symbol.dispose]();
    });
    const pool = httpPool({ maxPerHost: 3 });
    const fetchAt = async (ms, path) => {
      await sleep(ms);
      const outcome = await httpRequest(`http://web${path}`, { pool }).then(
        (response) => (response.text() === bodyOf(path) ? 'whole' : 'wrong'),
        ({ code }) => code,
      );
      outcomes.add(outcome);
      return outcome;
    };
    const during = Array.from({ length: 12 }, (_, index) => fetchAt(sim.random() * 200, `/${index}`));
    await sleep(sim.random() * 200);
    sim.crash('web');
    await sleep(sim.random() * 50);
    sim.restart('web');
    for (const outcome of await Promise.all(during)) expect(outcome).toMatch(/^(whole|ECONNRESET|ECONNREFUSED|EPIPE)$/);
    expect(await Promise.all([1, 2, 3, 4].map((index) => fetchAt(100, `/after${index}`)))).toEqual(
      Array(4).fill('whole'),
    );
  });
  expect([...outcomes]).toEqual(expect.arrayContaining(['whole', 'ECONNRESET', 'ECONNREFUSED']));
});

test('counts only inactivity: not a slow body, a pause in onBody or a wait for the pool', () =>
  simulate({ seed: 1, latency: 1 }, async (sim) => {
    await web(sim, (handle, path) => path === '/silent' || drip(handle, Buffer.from(ok('x'.repeat(40))), 10, 90));
    const options = { timeout: 100, pool: httpPool({ maxPerHost: 1 }) };
    await all([
      httpRequest('http://web', options),
      httpRequest('http://web', { ...options, onBody: () => sleep(999) }),
    ]);
    for (const [timeout, expected] of [
      [100, 100],
      [undefined, 300_000],
    ]) {
      const start = now();
      await expect(httpRequest('http://web/silent', { ...options, timeout })).rejects.toMatchObject({
        code: 'ETIMEDOUT',
      });
      expect(now() - start - expected).toSatisfy((late) => late > -0.001 && late < 10);
    }
  }));

test('keeps an idle connection for three seconds, on each machine', () =>
  simulate({ seed: 1, latency: 1 }, async (sim) => {
    await web(sim, (handle) => handle.pushWrite(ok(JSON.stringify(handle.stream.remoteAddress))));
    const whoAmI = async (after) => {
      await sleep(after);
      return (await httpRequest('http://web')).json();
    };
    const first = await whoAmI(0);
    const other = await new Promise((resolve) => sim.host('other', () => resolve(whoAmI(0))));
    expect(other.host).not.toBe(first.host);
    expect(await whoAmI(2900)).toEqual(first);
    expect(await whoAmI(2900)).toEqual(first);
    expect(await whoAmI(3100)).not.toEqual(first);
  }));

test('exempts the subdomains of a name in no_proxy', () =>
  simulate({ seed: 1 }, async (sim) => {
    for (const name of ['gate', 'www.shop.test', 'workshop.test']) {
      await web(sim, (handle) => handle.pushWrite(ok(name)), name);
    }
    vi.stubEnv('http_proxy', 'gate');
    vi.stubEnv('no_proxy', 'shop.test');
    expect((await httpRequest('http://www.shop.test')).text()).toBe('www.shop.test');
    expect((await httpRequest('http://workshop.test')).text()).toBe('gate');
  }));

test.each([
  [true, '[fd00::1]', 'fd00::/8'],
  [true, '[fdab::1]', '[FC00::]/7'],
  [false, '[fe00::1]', 'fc00::/7,fe00::/129,0.0.0.0/0'],
  [true, '[fd00::1]', '::/0'],
  [false, '10.0.0.1', '::/0,10.0.0.1/33,10.0.0.2/32'],
  [true, '10.0.0.1', '10.0.0.0/31'],
  [true, '[::1]', '0:0:0:0:0:0:0:1'],
  [true, '[2001:db8::a]', '2001:0DB8:0000:0000:0000:0000:0000:000A'],
  [true, '[2001:db8::]:81', '[2001:db8:0::0]:81'],
  [false, '[2001:db8::]', '[2001:db8::]:81,2001:db8::1'],
  [true, '[::ffff:10.0.0.1]', '::ffff:10.0.0.0/104'],
  [true, 'www.shop.test.', 'shop.test'],
  [true, 'www.bücher.test', '*.Bücher.test.'],
  [false, 'shop.test', '.,,*.,www.shop.test'],
])('it is %s that %s is exempt by no_proxy=%s', (exempt, host, list) =>
  simulate({ seed: 1 }, async (sim) => {
    await web(sim, (handle) => handle.pushWrite(ok('gate')), 'gate');
    vi.stubEnv('http_proxy', 'gate');
    vi.stubEnv('no_proxy', list);
    // The simulated network has no such server, so a request that goes round the proxy fails.
    const direct = await httpRequest(`http://${host}`).then(
      () => false,
      () => true,
    );
    expect(direct).toBe(exempt);
  }),
);

test("counts a server's silence during an upload, but not the stream's", () =>
  simulate({ seed: 1, latency: 1 }, async (sim) => {
    sim.host('deaf', () => tcpServer({ host: '0.0.0.0', port: 80 }, () => {}));
    await sleep(1);
    for (const feed of [(near) => near.close(), (near) => near.write(new Uint8Array(1 << 20))]) {
      const [near, body] = socketPair({ capacity: Infinity });
      const start = now();
      const error = failure(httpRequest('http://deaf', { method: 'PUT', body, timeout: 100 }));
      await sleep(5000);
      feed(near);
      expect((await error).code).toBe('ETIMEDOUT');
      expect(now() - start).toSatisfy((ms) => ms >= 5100 && ms < 5200);
    }
  }));

test('sends the very bytes that stored seeds were made with, so no Accept', () =>
  simulate({ seed: 1 }, async (sim) => {
    sim.host('web', () =>
      tcpServer({ host: '0.0.0.0', port: 80 }, (stream) => {
        new Handle({ stream }).readEach(until('\r\n\r\n'), (head, peer) =>
          peer.pushWrite(ok(Buffer.from(head).toString())),
        );
      }),
    );
    await sleep(1);
    expect((await httpRequest('http://web')).text().trim()).toBe(
      'GET / HTTP/1.1\r\nHost: web\r\nUser-Agent: anyevent-http\r\nAccept-Encoding: gzip, deflate',
    );
  }));

test('inflates whatever zlib makes, and never takes a part of it for the whole', () => {
  const formats = fc.constantFrom(
    ['gzip', zlib.gzipSync],
    ['deflate', zlib.deflateSync],
    ['deflate', zlib.deflateRawSync],
  );
  const runs = fc.array(fc.tuple(fc.uint8Array({ maxLength: 3000, size: 'max' }), fc.integer({ min: 1, max: 30 })));
  const property = fc.asyncProperty(formats, runs, fc.nat(9), fc.nat(), ([coding, compress], parts, level, seed) =>
    simulate({ seed }, async (sim) => {
      const plain = Buffer.concat(parts.flatMap(([bytes, times]) => Array(times).fill(bytes)));
      const packed = compress(plain, { level });
      await web(sim, (handle, path) => {
        const tail = path.endsWith('+') ? '\0 \n'.repeat(seed % 3000).slice(seed % 3) : '';
        const wire = ok(
          packed.toString('latin1', 0, Number.parseInt(path.slice(1), 10)) + tail,
          `Content-Encoding: ${coding}\r\n`,
        );
        handle.pushWrite(Buffer.from(wire, 'latin1'));
      });
      for (const padded of ['', '+']) {
        expect(plain.equals((await httpRequest(`http://web/${packed.length}${padded}`)).body)).toBe(true);
      }
      for (const length of [1 + (seed % (packed.length - 1)), Math.max(1, packed.length - 1 - (seed % 9))]) {
        await expect(httpRequest(`http://web/${length}`)).rejects.toMatchObject({ code: 'EBADMSG' });
      }
    }),
  );
  return fc.assert(property, { seed: 1, numRuns: 60 });
});
