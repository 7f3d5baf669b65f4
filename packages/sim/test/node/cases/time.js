import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import crypto from 'node:crypto';
import dgram from 'node:dgram';
import fs from 'node:fs';
import http from 'node:http';
import net from 'node:net';
import os from 'node:os';
import { now, sleep, time } from '@anyevent/core';
import { simulate } from '@anyevent/sim';
import { connect, failureOf, on, wait } from './support.js';

const DAY = 86_400_000;

export const cases = {
  async 'every clock follows virtual time'() {
    await simulate({}, async () => {
      const [started, hr, up] = [performance.now(), process.hrtime(), process.uptime()];
      await wait(90_500);
      assert.equal(new Date().toISOString(), '2026-01-01T00:01:30.500Z');
      assert.deepEqual([Date.now(), performance.timeOrigin + performance.now()], [time(), time()]);
      assert.deepEqual([performance.now() - started, process.hrtime(hr)], [90_500, [90, 500_000_000]]);
      assert.equal(Math.round((process.uptime() - up) * 1000), 90_500);
      assert.equal(Date(), new Date().toString());
      assert.equal(new Intl.DateTimeFormat('en', { dateStyle: 'medium', timeZone: 'UTC' }).format(), 'Jan 1, 2026');
      assert.throws(() => process.hrtime('soon'), { code: 'ERR_INVALID_ARG_TYPE' });
    });
  },

  async 'a loop that waits for a clock ends, and virtual time catches up with the clock'() {
    await simulate({}, async () => {
      const end = Date.now() + 50;
      while (Date.now() < end);
      await wait(10);
      assert.equal(Date.now(), end + 10);
      await wait(90);
      assert.deepEqual([now(), Date.now()], [150, time()]);
    });
  },

  async 'an unreferenced immediate runs in the current turn, or when a timer of Node or of core next wakes the loop'() {
    const times = [];
    const start = () => setImmediate(() => times.push(now())).unref();
    await simulate({}, async () => {
      for (const pause of [wait, sleep]) {
        await wait(10);
        start();
        await pause(100);
      }
      await wait(10);
      start();
      await new Promise(setImmediate);
    });
    assert.deepEqual(times, [110, 220, 230]);
  },

  async 'Date is still an ordinary class'() {
    class Stamp extends Date {}
    const check = () => {
      assert(new Stamp() instanceof Stamp && new Date() instanceof Date);
      assert.equal(new Date().constructor, Date);
      assert.deepEqual([new Date(5).getTime(), new Date(undefined).getTime(), Date.name], [5, Number.NaN, 'Date']);
      assert.deepEqual(structuredClone(new Date(5)), new Date(5));
      return new Stamp().toISOString();
    };
    assert.notEqual(check(), '2026-01-01T00:00:00.000Z');
    assert.equal(await simulate({}, check), '2026-01-01T00:00:00.000Z');
  },

  async "a server's own timeouts and its Date header are virtual"() {
    await simulate({ latency: 0 }, async (sim) => {
      sim.host('web', () => http.createServer((_, response) => response.end()).listen(80));
      await wait(5000);
      assert.equal((await fetch('http://web/')).headers.get('date'), 'Thu, 01 Jan 2026 00:00:05 GMT');
      const silent = net.connect(80, 'web');
      const answer = await new Promise((resolve) => silent.once('data', resolve));
      // It checks every 30 s for heads that have taken more than 60 s.
      assert.deepEqual([String(answer).slice(0, 12), now()], ['HTTP/1.1 408', 90_000]);
    });
  },

  async 'requestTimeout counts from the start of each request, and headersTimeout ends with its head'() {
    await simulate({ latency: 0, fragment: false }, async () => {
      const limits = { headersTimeout: 1000, requestTimeout: 3000, connectionsCheckingInterval: 100 };
      http.createServer(limits, ({ method }, response) => method === 'GET' && response.end()).listen(80);
      const client = net.connect(80).resume();
      client.write('GET / HTTP/1.1\r\nHost: a\r\n\r\n');
      await wait(2050);
      client.write('PUT / HTTP/1.1\r\nHost: a\r\nContent-Length: 2\r\n\r\nx');
      await new Promise((resolve) => client.once('end', resolve));
      assert.equal(now(), 5100);
    });
  },

  async 'a crash stops timers and immediates'() {
    await simulate({}, async (sim) => {
      const seen = [];
      await on(sim, 'doomed', () => {
        setInterval(() => seen.push('interval'), 10);
        setImmediate(() => seen.push('immediate'));
        Promise.resolve().then(() => setTimeout(() => seen.push('left over'), 1));
        sim.crash('doomed');
      });
      await wait(1000);
      assert.deepEqual(seen, []);
    });
  },

  async 'a pause holds timers, immediates, sockets and jobs'() {
    await simulate({ latency: 1 }, async (sim) => {
      const seen = {};
      const note = (name) => () => Object.assign(seen, { [name]: seen[name] ?? now() });
      await on(sim, 'slow', () => {
        setInterval(note('interval'), 10);
        setImmediate(note('immediate'));
        fs.stat('.', note('job'));
        net.createServer((socket) => socket.on('data', note('data'))).listen(7);
        dgram.createSocket('udp4', note('datagram')).bind(7);
      });
      sim.pause('slow', 500);
      (await connect('slow')).write('x');
      assert.equal(now(), 2);
      await wait(500);
      dgram.createSocket('udp4').send('x', 7, 'slow');
      sim.pause('slow', 100);
      await wait(500);
      assert.deepEqual(seen, { interval: 500, immediate: 500, job: 500, data: 500, datagram: 602 });
    });
  },

  async 'immediates that renew themselves do not stop time'() {
    await simulate({}, async () => {
      const spin = () => setImmediate(spin);
      spin();
      await wait(1);
    });
  },

  async "a module's timer serves whoever starts it again: a later run, or the real process"() {
    let [timer, fired] = [];
    const fires = (start) =>
      new Promise((resolve) => {
        fired = resolve;
        start();
      });
    await simulate({}, () => {
      timer = setTimeout(() => fired(Date.now() - Date.UTC(2026, 0, 1)), 30);
    });
    assert.equal(await simulate({}, () => fires(() => timer.refresh())), 30);
    assert.notEqual(await fires(() => timer.refresh()), 30);
    await new Promise(setImmediate);
    assert.equal(await simulate({}, () => fires(() => timer.refresh())), 30);
  },

  async 'a run leaves no timer behind, and a run that is stuck lists them'() {
    const error = await failureOf(simulate({}, () => wait(2 * DAY)));
    assert.equal(error.code, 'ETIMEDOUT');
    assert.match(error.message, /main .*: timer, after 172800000 ms/);
    // Another process counts the timers, because the test runner starts and ends timers in this one.
    const source = `import '@anyevent/sim/node';
      import { simulate } from '@anyevent/sim';
      const { code } = await simulate({}, () => new Promise((done) => setTimeout(done, ${2 * DAY}))).catch((e) => e);
      process.stdout.write(code + ' ' + process.getActiveResourcesInfo().filter((kind) => kind === 'Timeout').length);
      process.exit();`;
    const output = execFileSync(process.execPath, ['--input-type=module', '-e', source], { encoding: 'utf8' });
    assert.equal(output, 'ETIMEDOUT 0');
  },

  async 'the seed decides chance, for each life of a machine'() {
    const draw = async () => [
      Math.random(),
      crypto.randomUUID(),
      crypto.randomBytes(8).toString('hex'),
      crypto.randomInt(5, 2 ** 40),
      crypto.randomFillSync(new Uint32Array(2)).join(),
      crypto.getRandomValues(new Uint32Array(2)).join(),
      globalThis.crypto.randomUUID(),
      await new Promise((resolve) => crypto.randomBytes(8, (_, bytes) => resolve(bytes.join()))),
      await new Promise((resolve) => crypto.randomFill(Buffer.alloc(9), 1, (_, bytes) => resolve(bytes.join()))),
      await new Promise((resolve) => crypto.randomInt(2 ** 40, (_, number) => resolve(number))),
    ];
    const run = (seed) =>
      simulate({ seed }, async (sim) => {
        const lives = [];
        sim.host('other', async () => lives.push(await draw()));
        await wait(1);
        sim.restart('other');
        await wait(1);
        return [await draw(), ...lives];
      });
    const first = await run(1);
    assert.deepEqual(await run(1), first);
    const all = [...first, ...(await run(2)), await draw(), await draw()].flat();
    assert.equal(new Set(all).size, 80);
  },

  async 'the random functions keep their rules'() {
    await simulate({}, () => {
      assert.match(crypto.randomUUID(), /^[\da-f]{8}-[\da-f]{4}-4[\da-f]{3}-[89ab][\da-f]{3}-[\da-f]{12}$/);
      assert.deepEqual(new Set(Array.from({ length: 99 }, () => crypto.randomInt(-1, 2))), new Set([-1, 0, 1]));
      assert.deepEqual([...crypto.randomFillSync(new Uint32Array(4), 1, 2)].map(Boolean), [false, true, true, false]);
      assert.throws(() => crypto.randomBytes(-1), { code: 'ERR_OUT_OF_RANGE' });
      assert.throws(() => crypto.randomInt(2, 1), { code: 'ERR_OUT_OF_RANGE' });
      assert.throws(() => crypto.getRandomValues(new Float64Array(1)), { name: 'TypeMismatchError' });
    });
  },

  async 'a machine knows its name and its address'() {
    const identity = () => [os.hostname(), os.networkInterfaces().eth0[0].address];
    assert.deepEqual(await simulate({}, (sim) => on(sim, 'web', identity)), ['web', '10.0.0.2']);
  },
};
