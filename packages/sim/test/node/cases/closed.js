// Every address here is on loopback, and every port is the test's own, so that a leak would harm nobody.
import assert from 'node:assert/strict';
import childProcess from 'node:child_process';
import dgram from 'node:dgram';
import dns from 'node:dns';
import { once } from 'node:events';
import fs from 'node:fs';
import http from 'node:http';
import net from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import tls from 'node:tls';
import { promisify } from 'node:util';
import { Worker } from 'node:worker_threads';
import { simulate } from '@anyevent/sim';
import { kept } from '../kept.js';
import { connect, ignore, wait } from './support.js';

const HOST = '127.0.0.1';

const errorOf = (emitter) => new Promise((resolve) => emitter.on('error', resolve));

export const cases = {
  async 'no way of connecting reaches a real server'() {
    let reached = 0;
    const real = http.createServer((_, response) => response.end('real')).on('connection', () => reached++);
    await once(real.listen(0, HOST), 'listening');
    const { port } = real.address();
    const url = `http://${HOST}:${port}/`;
    const agent = new http.Agent({ keepAlive: true });
    const get = (options) =>
      once(http.get(url, options), 'response').then(([response]) => once(response.resume(), 'end'));
    // These leave real connections in three pools.
    await Promise.all([get({ agent }), get({}), fetch(url).then((response) => response.text())]);
    let requests = 0;
    real.on('request', () => requests++);
    reached = 0;
    const madeOutside = [new net.Socket(), new tls.TLSSocket()];
    const addresses = ['127.0.0.2', HOST].map((address) => ({ address, family: 4 }));
    const lookup = (_name, _options, done) => done(null, addresses);

    await simulate({}, async () => {
      const refused = { code: 'ECONNREFUSED' };
      await assert.rejects(connect('localhost', port), refused);
      await assert.rejects(get({ agent }), refused);
      await assert.rejects(get({}), refused);
      await assert.rejects(fetch(url), (error) => error.cause.code === 'ECONNREFUSED');
      for (const protocol of [net, tls]) {
        const { errors } = await errorOf(protocol.connect({ host: 'two.test', port, lookup, autoSelectFamily: true }));
        assert.deepEqual(
          errors.map(({ code }) => code),
          ['ECONNREFUSED', 'ECONNREFUSED'],
        );
      }
      assert.equal((await errorOf(madeOutside[0].connect(port, HOST))).code, 'ECONNREFUSED');
      assert.equal((await errorOf(madeOutside[1].connect(port, HOST))).code, 'ENOTSUP');
      await once(net.createServer().listen(port, HOST), 'listening');
    });

    assert.equal(await (await fetch(url)).text(), 'real');
    assert.equal(requests, 1);
    assert(reached <= 1);
    agent.destroy();
    real.close().closeAllConnections();
  },

  async 'a connection that was opened outside carries nothing from a machine'() {
    const real = net.createServer();
    await once(real.listen(0, HOST), 'listening');
    const [socket, [peer]] = await Promise.all([connect(HOST, real.address().port), once(real, 'connection')]);
    const { code, message } = await simulate({}, () => errorOf(socket.end('leak')));
    assert.deepEqual([code, await text(peer)], ['ENOTSUP', '']);
    assert.match(message, /opened outside/);
    real.close();
  },

  async 'no datagram reaches a real socket, even from a real one'() {
    const [real, sender] = [dgram.createSocket('udp4'), dgram.createSocket('udp4')];
    for (const socket of [real, sender]) await once(socket.bind(0, HOST), 'listening');
    const { port } = real.address();
    const send = (socket, word) => new Promise((resolve) => socket.send(word, port, HOST, resolve));
    const first = once(real, 'message');
    const unbound = dgram.createSocket('udp4');
    await simulate({}, async () => {
      assert.equal(await send(dgram.createSocket('udp4'), 'leak'), null);
      assert.equal(await send(unbound, 'leak'), null);
      assert.equal((await send(sender, 'leak')).code, 'ENOTSUP');
      await wait(100);
    });
    await send(sender, 'real');
    assert.equal(String((await first)[0]), 'real');
    real.close();
    sender.close();
  },

  async 'names are those of the machines, by every way of asking'() {
    const nameServer = dgram.createSocket('udp4', () => assert.fail('a real query'));
    await once(nameServer.bind(0, HOST), 'listening');
    const resolver = new dns.promises.Resolver();
    resolver.setServers([`${HOST}:${nameServer.address().port}`]);
    await simulate({}, async (sim) => {
      sim.host('db', ignore);
      const found = { address: '10.0.0.2', family: 4 };
      assert.deepEqual(await dns.promises.lookup('db'), found);
      assert.deepEqual(await dns.promises.lookup('db', { all: true }), [found]);
      assert.deepEqual(await promisify(dns.lookup)('localhost', 6), { address: '::1', family: 6 });
      assert.deepEqual(await dns.promises.lookupService('10.0.0.2', 5432), { hostname: 'db', service: '5432' });
      await assert.rejects(dns.promises.lookup('db', 6), { code: 'ENOTFOUND' });
      assert.deepEqual(await resolver.resolve4('db', { ttl: true }), [{ address: '10.0.0.2', ttl: 60 }]);
      assert.deepEqual(await resolver.resolveAny('db'), [{ address: '10.0.0.2', ttl: 60, type: 'A' }]);
      assert.deepEqual(await resolver.reverse('10.0.0.2'), ['db']);
      await assert.rejects(resolver.resolveSrv('db'), { code: 'ENODATA', syscall: 'querySrv' });
      await assert.rejects(resolver.resolveTxt('nobody.invalid'), { code: 'ENOTFOUND' });
      await assert.rejects(kept.lookup('localhost'), { code: 'ENOTSUP', message: /dns.promises.lookup/ });
      await assert.rejects(kept.lookupService(HOST, 80), { code: 'ENOTSUP' });
    });
    assert.match((await kept.lookup('localhost')).address, /^(127\.0\.0\.1|::1)$/);
    nameServer.close();
  },

  async 'what is not modelled is ENOTSUP, and names the call'() {
    const args = [process.execPath, ['-e', '']];
    const path = join(tmpdir(), `anyevent-${process.pid}.sock`);
    await simulate({}, async () => {
      const refused = (message) => ({ code: 'ENOTSUP', message });
      for (const name of ['spawn', 'spawnSync', 'execFile', 'execFileSync']) {
        assert.throws(() => childProcess[name](...args), refused(new RegExp(`child_process.${name} .* main`)));
        assert.throws(() => kept[name](...args), refused(/child_process.spawn/));
      }
      assert.throws(() => new Worker('', { eval: true }), refused(/Worker/));
      assert.throws(() => fs.watch(tmpdir()), refused(/fs.watch/));
      assert.throws(() => process.kill(process.pid, 0), refused(/process.kill/));
      assert.throws(() => process.exit(0), refused(/process.exit/));
      await assert.rejects(once(net.createServer().listen(path), 'listening'), refused(/listen/));
      await assert.rejects(once(net.connect(path), 'connect'), refused(/connect/));
      await assert.rejects(once(http.get({ socketPath: path }), 'response'), refused(/connect/));
      assert.throws(() => dgram.createSocket('udp4').addMembership('239.0.0.1', HOST), refused(/addMembership/));
    });
    assert.equal(fs.existsSync(path), false);
    assert.equal(childProcess.spawnSync(...args).status, 0);
    assert.deepEqual(await once(new Worker('', { eval: true }), 'exit'), [0]);
  },
};
