import { nodeBackend } from '@anyevent/backend-node';
import { pureBackend } from '@anyevent/backend-pure';
import { condvar, Handle, line, runCommand, spawn, tcpConnect, tcpServer, udpSocket } from '@anyevent/core';
import { defineBackend } from '@anyevent/core/backend';
import { simulate } from '@anyevent/sim';
import { describe, expect, test } from 'vitest';
import { testOn, testOnNode } from '../../../../../test/support/backends.js';
import { certificate } from '../../../../../test/support/certificate.js';
import { nameServer } from '../../../../../test/support/name-server.js';
import { freePort } from '../../../../../test/support/peers.js';
import { program, scratchFolder } from '../../../../../test/support/program.js';

const ignore = () => {};
const hangUp = (stream) => stream.close();

describe.each([
  ['node', nodeBackend],
  ['pure', pureBackend],
])('on %s', (backend, create) => {
  const testHere = testOn(create);

  testHere('localPort is the port that the peer sees, and one in use is EADDRINUSE', async () => {
    const seen = condvar();
    using server = await tcpServer({}, (stream) => seen.send([stream.remoteAddress.port, stream.close()][0]));
    const localPort = await freePort();
    using _client = await tcpConnect(server.address, { localPort });
    expect(await seen).toBe(localPort);
    const taken = tcpConnect(server.address, { localPort: server.address.port });
    await expect(taken).rejects.toMatchObject({ code: 'EADDRINUSE' });
  });

  testHere('ipv6Only with no host is IPv6 loopback, and with an IPv4 host changes nothing', async () => {
    using six = await tcpServer({ ipv6Only: true }, hangUp);
    using four = await tcpServer({ host: '127.0.0.1', ipv6Only: true }, hangUp);
    expect([six.address.host, four.address.host]).toEqual(['::1', '127.0.0.1']);
  });

  testHere('TLS checks an international name in its ASCII form', async () => {
    const identity = certificate(['xn--bcher-kva.test']);
    const { servers } = await nameServer({ 'xn--bcher-kva.test': { A: ['127.0.0.1'] } });
    using server = await tcpServer({}, (stream) => {
      const peer = new Handle({ stream, tls: 'accept', tlsOptions: identity });
      peer.pushWrite('hello\n');
      return peer.close();
    });
    const connect = { host: 'Bücher.test', port: server.address.port };
    const client = new Handle({ connect, dns: { servers }, tls: 'connect', tlsOptions: { ca: identity.cert } });
    expect(await client.read(line())).toBe('hello');
    await client.close();
  });

  test('a descriptor that is no socket is refused, and stays open', async () => {
    const source = `import fs from 'node:fs';
      const file = fs.openSync('package.json');
      const closed = fs.openSync('package.json');
      fs.closeSync(closed);
      for (const fd of [closed, file]) console.log(await ae.tcpServer({ fd }, () => {}).catch(({ code }) => code));
      console.log(fs.fstatSync(file).isFile());`;
    expect((await program(source, { backend }).done).stdout).toBe('EBADF\nENOTSOCK\ntrue\n');
  });

  test("an async onMessage that fails by its send is logged, and any other failure isn't hidden", async () => {
    const source = `
      const socket = await ae.udpSocket({}, async ([kind], from) => {
        if (kind === 1) throw new Error('a bug');
        try { await socket.send(new Uint8Array(70_000), from); } finally { socket.send(Uint8Array.of(1), from); }
      });
      socket.send(Uint8Array.of(0), socket.address);`;
    const { code, stderr } = await program(source, { backend }).done;
    expect(code).toBe(1);
    expect(stderr).toMatch(/was not answered: EMSGSIZE.*Error: a bug/s);
  });
});

const at = { host: '127.0.0.1', port: 1 };
const NETWORK_USES = [
  ['localPort', () => tcpConnect(at, { localPort: 4000 })],
  ['keepAliveDelay', () => tcpConnect(at, { keepAliveDelay: 1000 })],
  ...Object.entries({ shared: true, ipv6Only: true, fd: 0, keepAliveDelay: 1000 }).map(([name, value]) => [
    name,
    () => tcpServer({ [name]: value }, hangUp),
  ]),
  ...Object.entries({ broadcast: true, reuseAddress: true, ttl: 1, multicast: {} }).map(([name, value]) => [
    name,
    () => udpSocket({ [name]: value }, ignore),
  ]),
];

async function expectRefusals(uses) {
  for (const [name, use] of uses) {
    await expect(use()).rejects.toMatchObject({ code: 'ENOTSUP', message: expect.stringContaining(`'${name}'`) });
  }
}

/** Replaces hooks of the node backend, as one may that knows only the first contract. */
function olderBackend() {
  const { loop, hooks } = nodeBackend();
  const wrap = (group, ...names) => ({
    ...group,
    ...Object.fromEntries(names.map((name) => [name, (...given) => group[name](...given)])),
  });
  return defineBackend('older', loop, {
    ...hooks,
    tcp: wrap(hooks.tcp, 'connect', 'listen'),
    unix: wrap(hooks.unix, 'listen'),
    udp: wrap(hooks.udp, 'bind'),
    process: wrap(hooks.process, 'spawn'),
  });
}

testOn(olderBackend)('a hook that does not list an option refuses it by name, unless it has its default', async () => {
  await expectRefusals([
    ...NETWORK_USES,
    ['mode', () => tcpServer({ path: `${scratchFolder()}/socket`, mode: 0 }, hangUp)],
    ['group', () => runCommand(['true'], { group: true })],
    ['stdin', () => spawn(['true'], { stdin: 'ignore' })],
    ['stdout', () => spawn(['true'], { stdout: 'inherit' })],
  ]);
  using server = await tcpServer({ shared: false, ipv6Only: false, keepAliveDelay: 0 }, hangUp);
  using _client = await tcpConnect(server.address, { localPort: 0 });
  expect((await runCommand(['true'], { group: false, stdin: 'pipe', killAfter: 10 })).code).toBe(0);
});

test('the simulator refuses the options that it does not model', async () => {
  for (const [name, use] of NETWORK_USES.filter(([each]) => ['fd', 'broadcast', 'multicast'].includes(each))) {
    await expect(simulate({}, use)).rejects.toThrow(`does not support the option '${name}'`);
  }
});

testOnNode('wrong options are thrown at the call, by name', () => {
  for (const [options, pattern] of [
    [{ fd: 3, port: 80 }, /^fd/],
    [{ fd: -1 }, /^fd/],
    [{ mode: 0o600 }, /^mode/],
    [{ path: '/x', mode: 660 }, /^mode/],
    [{ path: '/x', shared: true }, /^path/],
    [{ keepAliveDelay: Infinity }, /^keepAliveDelay/],
  ]) {
    expect(() => tcpServer(options, hangUp)).toThrow(pattern);
  }
  for (const [options, pattern] of [
    [{ ttl: 0 }, /^ttl/],
    [{ multicast: ['239.1.1.1'] }, /^multicast/],
    [{ multicast: { groups: ['127.0.0.1'] } }, /^multicast.groups\[0]/],
    [{ multicast: { groups: ['::1'] } }, /^multicast.groups\[0]/],
  ]) {
    expect(() => udpSocket(options, ignore)).toThrow(pattern);
  }
  expect(() => tcpConnect(at, { localPort: 65_536 })).toThrow(/^localPort/);
});
