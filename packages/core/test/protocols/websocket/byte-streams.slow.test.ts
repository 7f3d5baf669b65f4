// What `wsConnect` and `wsServer` must do on every backend, beyond the conformance suite.
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import http from 'node:http';
import https from 'node:https';
import net from 'node:net';
import tls from 'node:tls';
import { nodeBackend } from '@anyevent/backend-node';
import { pureBackend } from '@anyevent/backend-pure';
import { uwsBackend } from '@anyevent/backend-uws';
import { currentBackend, Handle, timer, withBackend, wsConnect, wsServer } from '@anyevent/core';
import { defineBackend } from '@anyevent/core/backend';
import { describe, expect, test } from 'vitest';
import { WebSocketServer } from 'ws';
import { expectNoWatchers, testOn } from '../../../../../test/support/backends.ts';
import { certificate } from '../../../../../test/support/certificate.ts';
import { captureLog } from '../../../../../test/support/log.ts';
import { freePort, listen } from '../../../../../test/support/peers.ts';
import { program } from '../../../../../test/support/program.ts';
import { uwsMissing } from '../../../../../test/support/uws.ts';
import { acceptedPair, dial, eventually, record } from '../../../../../test/support/websockets.ts';

const BACKENDS = { node: nodeBackend, pure: pureBackend, ...(!uwsMissing && { uws: uwsBackend }) };
const { cert, key } = certificate();

/** A backend on which every name has these addresses. `delay` gives the ms before an attempt at one begins. */
function withAddresses(create, addresses, delay = () => 0) {
  const { loop, hooks } = create();
  const client = hooks['ws-client'];
  const dial = (to, reply) => {
    let cancel = () => waiting.stop();
    const waiting = timer(delay(to.host), () => {
      cancel = client.dial(to, reply);
    });
    return () => cancel();
  };
  const dns = { ...hooks.dns, lookup: (_, reply) => reply.resolve(addresses) };
  return defineBackend('pinned', loop, { ...hooks, dns, 'ws-client': { ...client, dial } });
}

function hasKeepAliveTimer({ port }, side) {
  const end = `0100007F:${port.toString(16).toUpperCase().padStart(4, '0')}`;
  const rows = readFileSync('/proc/net/tcp', 'utf8').split('\n');
  const column = side === 'server' ? 1 : 2;
  return rows
    .map((row) => row.trim().split(/\s+/))
    .some((row) => row[column] === end && row[3] === '01' && row[5].startsWith('02:'));
}

describe.each(Object.entries(BACKENDS))('on %s', (name, create) => {
  const testHere = testOn(create);

  describe('wsConnect races addresses', () => {
    async function race(addresses, delay) {
      const server = http.createServer();
      new WebSocketServer({ server }).on('connection', record);
      const port = await listen(server);
      await withBackend(withAddresses(create, addresses, delay), async () => {
        const stream = await wsConnect(`ws://many.test:${port}/`);
        expect(stream.remoteAddress).toEqual({ host: '127.0.0.1', port });
        stream.close();
        await expectNoWatchers();
      });
    }
    const HOUR = 3_600_000;

    test('past one that is silent', () =>
      race(['127.0.0.2', '127.0.0.1'], (host) => (host === '127.0.0.1' ? 0 : HOUR)));

    test('and keeps a slow one going', () =>
      race(['127.0.0.1', '127.0.0.2'], (host) => (host === '127.0.0.1' ? 600 : HOUR)));

    test('and says which it tried', async () => {
      const port = await freePort();
      const message = expect.stringContaining(`tried 127.0.0.1:${port} ECONNREFUSED`);
      await withBackend(withAddresses(create, ['127.0.0.1']), () =>
        expect(wsConnect(`ws://many.test:${port}/`)).rejects.toMatchObject({ code: 'ECONNREFUSED', message }),
      );
    });
  });

  testHere('an aborted wsConnect hangs up in the middle of TLS', async () => {
    const silent = net.createServer();
    const abort = new AbortController();
    const connecting = wsConnect(`wss://127.0.0.1:${await listen(silent)}/`, { signal: abort.signal });
    const [socket] = await once(silent, 'connection');
    await once(socket, 'data');
    abort.abort();
    await expect(connecting).rejects.toMatchObject({ name: 'AbortError' });
    await once(socket, 'close');
  });

  testHere('a stopped wsServer hangs up on those in the middle of TLS, or of their request', async () => {
    const server = await wsServer({ tlsOptions: { cert, key } }, (stream) => stream.close());
    const silent = net
      .connect(server.address)
      .on('error', () => {})
      .resume();
    const slow = tls.connect({ ...server.address, ca: cert }).on('error', () => {});
    await once(slow.resume(), 'secureConnect');
    slow.write('GET / HT');
    // Connections are accepted in order.
    await (await dial(`wss://127.0.0.1:${server.address.port}`, { ca: cert })).closed;
    server.stop();
    await eventually(() => expect([silent.destroyed, slow.destroyed]).toEqual([true, true]));
  });

  testHere('a wsServer with broken options says so once, refuses clients, and recovers', async () => {
    const tlsOptions = { cert, key };
    const renewed = certificate();
    using server = await wsServer({ tlsOptions }, (stream) => stream.close());
    const visit = (ca) => dial(`wss://127.0.0.1:${server.address.port}`, { ca });
    const logged = captureLog();
    for (const broken of [renewed.cert, 42]) {
      tlsOptions.cert = broken;
      for (let round = 0; round < 2; round++) await expect(visit([cert, renewed.cert])).rejects.toThrow();
    }
    await eventually(() =>
      expect(logged.filter((entry) => entry.startsWith('error'))).toEqual([
        expect.stringMatching(/until its tlsOptions are fixed: .*mismatch/),
        expect.stringMatching(/until its tlsOptions are fixed: cert must be/),
      ]),
    );
    Object.assign(tlsOptions, { cert: renewed.cert, key: renewed.key });
    await (await visit(renewed.cert)).closed;
  });

  testHere('a wsServer follows options that are getters, and leaves the object as it found it', async () => {
    let identity = { cert, key };
    const tlsOptions = {
      get cert() {
        return identity.cert;
      },
      get key() {
        return identity.key;
      },
      passphrase: 'none',
    };
    const before = Object.getOwnPropertyDescriptors(tlsOptions);
    const server = await wsServer({ tlsOptions }, (stream) => stream.close());
    expect(Object.keys(tlsOptions)).toEqual(['cert', 'key', 'passphrase']);
    identity = certificate();
    const visit = () => dial(`wss://127.0.0.1:${server.address.port}`, { ca: identity.cert });
    if (name === 'uws') await visit().catch(() => {});
    await (await visit()).closed;
    server.stop();
    expect(Object.getOwnPropertyDescriptors(tlsOptions)).toEqual(before);
  });

  testHere('keepAlive reaches the socket, or the log', async ({ skip }) => {
    skip(process.platform !== 'linux');
    const logged = captureLog();
    const { stream, peer } = await acceptedPair({ tlsOptions: { cert, key } }, { ca: cert });
    const accepted = new Handle({ stream, keepAlive: true });
    if (currentBackend().name === 'uws')
      expect(logged).toEqual([expect.stringMatching(/^warn: keepAlive has no effect/)]);
    else await eventually(() => expect(hasKeepAliveTimer({ port: peer.tcp.remotePort }, 'server')).toBe(true));
    using server = await wsServer({}, () => {});
    const connected = new Handle({ stream: await wsConnect(`ws://127.0.0.1:${server.address.port}`), keepAlive: true });
    await eventually(() => expect(hasKeepAliveTimer(server.address, 'client')).toBe(true));
    for (const handle of [accepted, connected]) handle.destroy();
  });

  test.for(['handle.pushShutdown()', 'handle.close()', 'await handle.drained(); stream.close()'])(
    'a wss: client that exits after %s has sent its close frame',
    async (ending) => {
      const server = https.createServer({ cert, key });
      const sockets = new WebSocketServer({ server });
      const port = await listen(server);
      // It is a race, so one run would prove little.
      for (let run = 0; run < (name === 'pure' ? 4 : 1); run++) {
        const closed = once(sockets, 'connection').then(([socket]) => record(socket).closed);
        const source = `const stream = await ae.wsConnect('wss://127.0.0.1:${port}', { tlsOptions: { verify: false } });
          const handle = new ae.Handle({ stream });
          handle.pushWrite(new Uint8Array(1 << 20));
          ${ending};`;
        expect(await program(source, { backend: name }).done).toMatchObject({ code: 0, stderr: '' });
        expect(await closed).toBe(1000);
      }
    },
  );
});
