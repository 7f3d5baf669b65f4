import assert from 'node:assert/strict';
import crypto from 'node:crypto';
import dgram from 'node:dgram';
import fs from 'node:fs';
import http from 'node:http';
import http2 from 'node:http2';
import net from 'node:net';
import tls from 'node:tls';
import zlib from 'node:zlib';
import { simulate } from '@anyevent/sim';
import { connect, echo, failureOf, ignore, wait } from './support.js';

function boom() {
  throw new Error('boom');
}

const call = (options) => http.get({ host: 'localhost', ...options }).on('error', ignore);

const PLACES = {
  'a timer': () => setTimeout(boom, 10),
  'an immediate': () => setImmediate(boom),
  'a tick': () => setTimeout(() => process.nextTick(boom), 10),
  'a microtask': () => setTimeout(() => queueMicrotask(boom), 10),
  'a promise': () => wait(10).then(boom),
  'an abort listener': () => AbortSignal.timeout(10).addEventListener('abort', boom),
  "a 'data' listener": () => echo() && net.connect(7).on('data', boom).write('x'),
  "a 'data' listener over TLS": ({ key, cert }) => {
    tls.createServer({ key, cert }, (socket) => socket.write('x')).listen(443);
    tls.connect({ port: 443, ca: cert }).on('data', boom);
  },
  'a request handler': () => http.createServer(boom).listen(80) && call(),
  'a tick inside a read': () => {
    http.createServer((request) => request.on('data', () => process.nextTick(boom))).listen(80);
    net.connect(80).write('PUT / HTTP/1.1\r\nHost: a\r\nContent-Length: 2\r\n\r\nok');
  },
  'an HTTP/2 handler': () => http2.createServer(boom).listen(80) && http2.connect('http://localhost').request(),
  'a tick inside an HTTP/2 read': () => {
    http2.createServer((_, response) => response.end()).listen(80);
    http2.connect('http://localhost').request().on('response', boom);
  },
  'an upgrade handler': () => {
    http
      .createServer()
      .on('upgrade', () => process.nextTick(boom))
      .listen(80);
    call({ headers: { connection: 'upgrade', upgrade: 'x' } });
  },
  "a 'message' listener": () => dgram.createSocket('udp4', boom).bind(7).send('x', 7),
  'a callback of fs': () => fs.stat('.', boom),
  'a callback of crypto': () => crypto.pbkdf2('a', 'b', 1, 8, 'sha1', boom),
  'a callback of zlib': () => zlib.gzip('a', boom),
};

const throwingIn = (start) => async (identity) => {
  const scenario = async (sim) => {
    sim.host('faulty', () => void start(identity));
    await wait(1000);
  };
  const error = await failureOf(simulate({ seed: 7 }, scenario));
  assert.equal(error.seed, 7);
  assert.match(
    error.message,
    new RegExp(`^boom\n.*on faulty.*holds for Node ${process.versions.node.split('.')[0]}\\.`, 's'),
  );
  assert.notEqual(new Date().toISOString().slice(0, 16), '2026-01-01T00:00');
};

export const cases = {
  async 'a deadlock report does not advise sim/node, which is loaded'() {
    const { code, message } = await failureOf(simulate({}, () => new Promise(() => {})));
    assert.equal(code, 'EDEADLK');
    assert.doesNotMatch(message, /sim\/node/);
  },

  ...Object.fromEntries(
    Object.entries(PLACES).map(([place, start]) => [`a throw in ${place} fails the run`, throwingIn(start)]),
  ),

  async "an 'error' that nobody listens to fails the run"() {
    const error = await failureOf(simulate({}, () => net.connect(7) && wait(1000)));
    assert.deepEqual([error.code, error.seed], ['ECONNREFUSED', 1]);
  },

  async 'what a crashed machine leaves behind fails nothing'() {
    await simulate({}, async (sim) => {
      sim.host('doomed', () => {
        Promise.resolve().then(boom);
        sim.crash('doomed');
      });
      await wait(10);
    });
  },

  async 'a machine can crash between the callbacks of one read'() {
    const error = await simulate({ fragment: false }, (sim) => {
      const crashSoon = () => queueMicrotask(() => sim.crash('web'));
      sim.host('web', () => http.createServer((request) => request.on('data', crashSoon)).listen(80));
      const socket = net.connect(80, 'web');
      socket.write('PUT / HTTP/1.1\r\nHost: a\r\nTransfer-Encoding: chunked\r\n\r\n1\r\na\r\n1\r\nb\r\n0\r\n\r\n');
      return new Promise((resolve) => socket.on('error', resolve));
    });
    assert.equal(error.code, 'ECONNRESET');
  },

  async 'a socket from an earlier run is named as the cause'() {
    const socket = await simulate({}, () => echo() && connect('localhost'));
    const error = await failureOf(simulate({}, () => socket.write('x') && wait(1000)));
    assert.match(error.message, /^main uses a socket that main opened in another run.*machineRequire/);
  },

  async "a machine's listeners on process end with it"() {
    const count = () => process.listenerCount('SIGTERM');
    const before = count();
    assert.equal(await simulate({}, () => process.on('SIGTERM', ignore) && count()), before + 1);
    assert.equal(count(), before);
  },
};
