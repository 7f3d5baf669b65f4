import assert from 'node:assert/strict';
import { once } from 'node:events';
import http from 'node:http';
import https from 'node:https';
import { text } from 'node:stream/consumers';
import v8 from 'node:v8';
import { runInNewContext } from 'node:vm';
import { now } from '@anyevent/core';
import { simulate } from '@anyevent/sim';
import { machineRequire } from '@anyevent/sim/node';
import { connect, echo, ignore, on, outline, wait } from './support.js';

const require = machineRequire(import.meta.url);

const get = async (client, url, options = {}) => text((await once(client.get(url, options), 'response'))[0]);
const tellCaller = ({ socket }, response) => response.end(`${socket.remoteAddress} ${socket.remotePort}`);

export const cases = {
  async 'each life has its own pool in fetch, in the global agent, and in an agent that a module keeps'() {
    const agent = new http.Agent({ keepAlive: true });
    const ways = [
      async () => (await fetch('http://web/')).text(),
      () => get(http, 'http://web/'),
      () => get(http, 'http://web/', { agent }),
    ];
    for (const ask of [...ways, ...ways]) {
      await simulate({}, async (sim) => {
        sim.host('web', () => http.createServer(tellCaller).listen(80, '0.0.0.0'));
        const twice = async () => [await ask(), await wait(50).then(ask)];
        assert.deepEqual(await twice(), ['10.0.0.1 49152', '10.0.0.1 49152']);
        assert.deepEqual(await on(sim, 'other', twice), ['10.0.0.3 49152', '10.0.0.3 49152']);
      });
    }
  },

  async "fetch's own timeouts work in every run"() {
    for (let run = 0; run < 2; run++) {
      await simulate({}, async (sim) => {
        sim.host('web', () => http.createServer().listen(80));
        fetch('http://web/left-waiting').catch(ignore);
        await assert.rejects(fetch('http://web/'), ({ cause }) => cause.code === 'UND_ERR_HEADERS_TIMEOUT');
        assert(now() > 299_000 && now() < 303_000);
        fetch('http://web/left-waiting').catch(ignore);
        await wait(100);
      });
    }
  },

  async 'runs that overlap do not disturb each other'() {
    const run = (seed) =>
      simulate({ seed }, async (sim) => {
        sim.host('web', () => http.createServer((_, response) => response.end(`${Math.random()}`)).listen(80));
        return [await (await fetch('http://web/')).text(), outline(sim)];
      });
    assert.deepEqual(await Promise.all([run(1), run(2)]), [await run(1), await run(2)]);
  },

  async 'TLS repeats, though the sizes of its records do not'({ key, cert }) {
    const run = (seed) =>
      simulate({ seed }, async (sim) => {
        sim.host('web', () =>
          https.createServer({ key, cert }, (_, response) => response.end('x'.repeat(600_000))).listen(443),
        );
        for (const maxVersion of ['TLSv1.2', 'TLSv1.3']) {
          await get(https, 'https://web/', { ca: cert, servername: 'localhost', maxVersion });
        }
        return outline(sim);
      });
    for (let seed = 1; seed <= 15; seed++) assert.deepEqual(await run(seed), await run(seed));
  },

  async 'a crash resets sockets, and a server that a module keeps can listen again'() {
    const server = http.createServer(tellCaller);
    await simulate({}, async (sim) => {
      sim.host('web', () => [server.listen(80), echo()]);
      const socket = await connect('web');
      sim.restart('web');
      await assert.rejects(once(socket, 'data'), { code: 'ECONNRESET', syscall: 'read' });
      assert.match(await get(http, 'http://web/'), /10\.0\.0\.1/);
    });
  },

  async 'machineRequire gives each life its own modules, also those that are required later'() {
    await simulate({}, async (sim) => {
      const counter = require('../fixtures/counter.cjs');
      assert.deepEqual([counter.next(), require('../fixtures/counter.cjs').next()], [1, 2]);
      assert.equal(counter.lazily(), counter);
      assert.deepEqual(counter.where.slice(0, 2), [true, true]);
      assert.match(counter.where[2], /fixtures.settings\.json$/);
      assert.equal(require('node:http'), http);

      const counts = [];
      sim.host('other', () => {
        const own = require('../fixtures/counter.cjs').lazily();
        counts.push([own.next(), own.shared === counter.shared]);
      });
      await wait(1);
      sim.restart('other');
      await wait(1);
      assert.deepEqual(counts, [
        [1, false],
        [1, false],
      ]);
      assert.equal(require('../fixtures/shared.mjs'), counter.shared);
      assert.throws(() => require('./none.cjs'), { code: 'MODULE_NOT_FOUND' });
    });
    assert.equal(require('../fixtures/counter.cjs'), require('../fixtures/counter.cjs'));
  },

  async 'a WeakRef keeps its target on a machine, and only there'() {
    v8.setFlagsFromString('--expose-gc');
    const collect = runInNewContext('gc');
    const outer = new WeakRef({});
    const inner = await simulate({}, async () => {
      const ref = new WeakRef({ kept: true });
      await wait(1).then(() => collect());
      assert.deepEqual([ref.deref(), outer.deref()], [{ kept: true }, undefined]);
      return ref;
    });
    await wait(1).then(() => collect());
    assert.equal(inner.deref(), undefined);
  },

  async 'a run that ends with connections open leaves nothing in memory'({ key, cert }) {
    v8.setFlagsFromString('--expose-gc');
    const collect = runInNewContext('gc');
    const servers = [];
    for (let seed = 1; seed <= 20; seed++) {
      await simulate({ seed }, async (sim) => {
        sim.host('web', () => {
          const flood = (_, response) => response.write(Buffer.alloc(1_000_000));
          servers.push(new WeakRef(http.createServer(flood).listen(80)));
          servers.push(new WeakRef(https.createServer({ key, cert }, flood).listen(443)));
        });
        await fetch('http://web/', { signal: AbortSignal.timeout(60_000) });
        await once(https.get('https://web/', { ca: cert, servername: 'localhost' }), 'response');
      });
    }
    for (let round = 0; round < 3; round++) await wait(1).then(() => collect());
    // Node's pool of parsers may hold on to the last few.
    const left = servers.filter((server) => server.deref()).length;
    assert(left <= 6, `${left} of ${servers.length} servers are left`);
  },
};
