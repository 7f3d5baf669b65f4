// Faults and replays where the machines run ordinary Node code.
import '@anyevent/sim/node';
import { once } from 'node:events';
import { readFile } from 'node:fs';
import net from 'node:net';
import tls from 'node:tls';
import { gzip } from 'node:zlib';
import { now, sleep } from '@anyevent/core';
import { explore, simulate } from '@anyevent/sim';
import { expect, test } from 'vitest';
import { ignore } from './support.js';

test("a pause holds Node's timers, sockets and jobs", () =>
  simulate({ latency: 1 }, async (sim) => {
    const called = {};
    const mark = (name) => () => Object.assign(called, { [name]: now() });
    sim.host('a', async () => {
      await once(net.createServer(mark('connection')).listen(7), 'listening');
      setTimeout(mark('timeout'), 5);
      setImmediate(mark('immediate'));
      readFile(import.meta.filename, mark('file'));
      gzip('text', mark('zlib'));
      sim.pause('a', 100);
    });
    await sleep(10);
    await once(net.connect(7, 'a'), 'connect');
    await sleep(200);
    expect(called).toEqual({ connection: 100, timeout: 100, immediate: 100, file: 100, zlib: 100 });
  }));

test('twice does not compare the sizes of TLS records', async () => {
  const secret = { ciphers: 'PSK', maxVersion: 'TLSv1.2', checkServerIdentity: ignore };
  const psk = Buffer.alloc(16, 1);
  const sizes = [];
  await explore({ runs: 1, twice: true }, async (sim) => {
    sim.host('a', () => tls.createServer({ ...secret, pskCallback: () => psk }).listen(443));
    const identity = 'x'.repeat(10 + sizes.length);
    await once(
      tls.connect({ ...secret, host: 'a', port: 443, pskCallback: () => ({ psk, identity }) }),
      'secureConnect',
    );
    sizes.push(sim.trace.reduce((sum, { size = 0 }) => sum + size, 0));
  });
  expect(sizes[1]).not.toBe(sizes[0]);
});
