import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import net from 'node:net';
import { join } from 'node:path';
import { Duplex } from 'node:stream';
import { TLSSocket } from 'node:tls';
import { nodeBackend } from '@anyevent/backend-node';
import { Handle, sleep, tcpServer, until, withBackend } from '@anyevent/core';
import { httpPool, httpRequest } from '@anyevent/http';
import { simulate } from '@anyevent/sim';
import { describe, expect, test, vi } from 'vitest';
import { certificate } from '../../../test/support/certificate.js';
import { listen } from '../../../test/support/peers.js';
import { program, scratchFolder } from '../../../test/support/program.js';
import { ok } from './support.js';

test.each([
  ['timeout=5, max=100', 3990, 4010],
  ['max=5,Timeout=1', 490, 510],
  ['timeout=600', 9990, 10_010],
  ['timeout=soon, idle-timeout=1', 9990, 10_010],
  [`timeout=${'9'.repeat(400)}`, 9990, 10_010],
  ['timeout=0', undefined, 0],
])('with Keep-Alive: %s, a connection is reused after %s ms but not after %s', (field, early, late) =>
  simulate({ seed: 1, latency: 1 }, async (sim) => {
    sim.host('web', () =>
      tcpServer({ host: '0.0.0.0', port: 80 }, (stream) => {
        const answer = ok(String(stream.remoteAddress.port), `Keep-Alive: ${field}\r\n`);
        new Handle({ stream, onError() {} }).readEach(until('\r\n\r\n'), (_, peer) => peer.pushWrite(answer));
      }),
    );
    const pool = httpPool({ idleTimeout: 10_000 });
    const portAfter = (ms) => sleep(ms).then(async () => (await httpRequest('http://web', { pool })).text());
    const first = await portAfter(1);
    if (early) expect(await portAfter(early)).toBe(first);
    expect(await portAfter(late)).not.toBe(first);
  }),
);

const { key, cert } = certificate(['localhost']);

/**
 * A server that answers each request with the number of its connection, and never closes one by itself. It is the proxy
 * too, if it is asked to be one. `connections` has, for each, the TCP socket and the one that HTTP is spoken on.
 */
async function numberingServer(route) {
  const connections = [];
  const server = net.createServer({ allowHalfOpen: true, noDelay: true }, async (tcp) => {
    tcp.on('error', () => {});
    if (route === 'a tunnel') await once(tcp, 'data').then(() => tcp.write('HTTP/1.1 200 OK\r\n\r\n'));
    const socket = route === 'TLS' || route === 'a tunnel' ? secure(tcp) : tcp;
    const number = connections.push({ tcp, socket }) - 1;
    socket.on('data', (bytes) => /^[A-Z]+ /.test(bytes) && socket.writable && socket.write(ok(String(number))));
  });
  const port = await listen(server);
  const proxy = route === 'a proxy' || route === 'a tunnel' ? `127.0.0.1:${port}` : false;
  const url = `${route === 'TLS' || route === 'a tunnel' ? 'https' : 'http'}://localhost:${port}/`;
  return { connections, url, options: { proxy, tlsOptions: { ca: cert } } };
}

/** TLS whose `end` sends close_notify, and leaves TCP open. */
function secure(tcp) {
  const wire = new Duplex({ read() {}, write: (bytes, _, done) => tcp.write(bytes, done) });
  tcp.on('data', (bytes) => wire.push(bytes));
  return new TLSSocket(wire, { isServer: true, key, cert }).on('error', () => {});
}

const ENDINGS = {
  nothing: async () => {},
  close: ({ tcp }) => once(tcp.destroy(), 'close'),
  reset: ({ tcp }) => once(tcp.resetAndDestroy(), 'close'),
  // Over TLS, this is close_notify alone, after which Python's asyncio waits for ours.
  async end({ tcp, socket }) {
    const before = tcp.bytesWritten;
    await new Promise((done) => socket.end(done));
    while (socket !== tcp && tcp.bytesWritten === before) await new Promise(setImmediate);
  },
  timeoutResponse: ({ socket }) => new Promise((done) => socket.write(ok('late').replace('200', '408'), done)),
};

/** `stall()` stands still for a moment, says so, and goes on standing until a file with its number appears. */
const CLIENT = `
  import { existsSync, writeSync } from 'node:fs';
  import { httpPool, httpRequest } from '@anyevent/http';
  const { url, options, folder } = JSON.parse(process.env.TARGET);
  const pool = httpPool({ idleTimeout: Infinity, maxPerHost: 1 });
  const post = (more) => httpRequest(url, { ...options, pool, method: 'POST', body: 'x', ...more });
  const block = (ms) => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, ms);
  let stalls = 0;
  function stall() {
    block(10);
    writeSync(2, 'stall ' + stalls + '\\n');
    while (!existsSync(folder + '/' + stalls)) block(5);
    stalls++;
  }`;

/** Runs `script`, and ends its newest connection in each of these ways, one for each stall. */
async function play(route, backend, script, endings) {
  const { connections, ...target } = await numberingServer(route);
  const folder = scratchFolder();
  const { child, printed, done } = program(CLIENT + script, {
    backend,
    env: { TARGET: JSON.stringify({ ...target, folder }) },
  });
  for (const [index, ending] of endings.entries()) {
    await printed(new RegExp(`stall ${index}`));
    await ending(connections.at(-1), child);
    writeFileSync(join(folder, String(index)), '');
  }
  const { code, stdout, stderr } = await done;
  expect([code, stderr.replace(/stall \d\n/g, '')]).toEqual([0, '']);
  return stdout.trim().split('\n');
}

describe.each([
  ['awaited', 'node', 'await post()'],
  ['awaited', 'pure', 'await post()'],
  ['blocking', 'pure', 'post().recv()'],
])('%s on %s', (_, backend, response) => {
  test.each(['TCP', 'TLS', 'a proxy', 'a tunnel'])(
    'a POST by %s takes no connection that ended in a stall',
    async (route) => {
      const script = `
      ${response};
      for (let round = 0; round < 5; round++) { stall(); console.log((${response}).text()); }`;
      expect(await play(route, backend, script, Object.values(ENDINGS))).toEqual(['0', '1', '2', '3', '4']);
    },
  );
});

test.each(['node', 'pure'])('on %s, nor does a request that waited for its place meanwhile', async (backend) => {
  const script = `for (const each of await ae.all([post({ onHeader: stall }), post()])) console.log(each.text());`;
  expect(await play('TCP', backend, script, [ENDINGS.close])).toEqual(['0', '1']);
});

test('nor after the whole process was suspended, with the thread that has its sockets', async () => {
  const suspend = (ending) => async (connection, child) => {
    child.kill('SIGSTOP');
    await ending(connection);
    setImmediate(() => child.kill('SIGCONT'));
  };
  const script = `post().recv(); for (let round = 0; round < 5; round++) { stall(); console.log(post().recv().text()); }`;
  expect(await play('TLS', 'pure', script, Object.values(ENDINGS).map(suspend))).toEqual(['0', '1', '2', '3', '4']);
});

test('a request that follows another at once is written in the same turn', async () => {
  const { url } = await numberingServer('TCP');
  // With the clock stopped, no load on the machine can come between the two.
  const backend = nodeBackend();
  backend.loop.driver.now = () => 0;
  await withBackend(backend, async () => {
    const cookieJar = { getCookieStringSync: vi.fn(() => ''), setCookieSync() {} };
    await httpRequest(url);
    const second = httpRequest(url, { cookieJar });
    expect(cookieJar.getCookieStringSync).toHaveBeenCalled();
    expect((await second).text()).toBe('0');
  });
});
