import net from 'node:net';
import { delimiter } from 'node:path';
import { lookup, resolve, reverseLookup, tcpConnect } from '@anyevent/core';
import { expect } from 'vitest';
import { freePort, listen } from '../support/peers.js';
import { start } from '../support/program.js';
import { onEachBackend } from './support.js';

/** Starts a dnsmasq that knows only `records` and has no upstream, and returns the options that query it. */
async function dnsmasq(...records) {
  const port = await freePort();
  // --no-daemon also keeps it from changing user and writing a pid file, so any user can run it.
  const isolated = ['--no-daemon', '--conf-file=/dev/null', '--no-resolv', '--no-hosts', '--log-facility=-'];
  const loopback = ['--bind-interfaces', '--listen-address=127.0.0.1', `--port=${port}`];
  const zones = ['--local=/test/', '--local=/in-addr.arpa/', '--local=/ip6.arpa/'];
  const PATH = [process.env.PATH, '/usr/sbin', '/usr/local/sbin'].join(delimiter);
  const server = start('dnsmasq', [...isolated, ...loopback, ...zones, ...records], { env: { PATH, LC_ALL: 'C' } });
  await server.printed(/started, version/);
  return { server, dns: { servers: [`127.0.0.1:${port}`], timeout: 30_000 } };
}

const WEB = '--host-record=web.test,192.0.2.1,2001:db8::1';
const HERE = '--host-record=here.test,127.0.0.1';
const srv = (port, priority, target = 'here.test') => `--srv-host=_chat._tcp.corp.test,${target},${port},${priority},5`;
const chat = (port) => ({ host: 'corp.test', port, srv: 'chat' });
const openPort = () => listen(net.createServer());

async function portReached(endpoint, dns) {
  const stream = await tcpConnect(endpoint, { dns });
  const { port } = stream.remoteAddress;
  stream.close();
  return port;
}

onEachBackend((test) => {
  test('A, AAAA and CNAME', async () => {
    const { dns } = await dnsmasq(WEB, '--cname=www.test,web.test');
    expect(await resolve('web.test', 'A', dns)).toEqual(['192.0.2.1']);
    expect(await resolve('web.test', 'AAAA', dns)).toEqual(['2001:db8::1']);
    expect(await resolve('www.test', 'CNAME', dns)).toEqual(['web.test']);
    expect((await lookup('www.test', dns)).toSorted()).toEqual(['192.0.2.1', '2001:db8::1']);
  });

  test('MX', async () => {
    const { dns } = await dnsmasq('--mx-host=corp.test,first.test,10', '--mx-host=corp.test,second.test,20');
    expect((await resolve('corp.test', 'MX', dns)).toSorted((a, b) => a.priority - b.priority)).toEqual([
      { exchange: 'first.test', priority: 10 },
      { exchange: 'second.test', priority: 20 },
    ]);
  });

  test('TXT keeps the strings of a record apart', async () => {
    const { dns } = await dnsmasq('--txt-record=corp.test,one,two');
    expect(await resolve('corp.test', 'TXT', dns)).toEqual([['one', 'two']]);
  });

  test('an answer too large for UDP arrives whole', async () => {
    const texts = Array.from('abcdefghijklmnopqrst', (letter) => letter.repeat(200));
    const { dns } = await dnsmasq(...texts.map((text) => `--txt-record=corp.test,${text}`));
    expect((await resolve('corp.test', 'TXT', dns)).flat().toSorted()).toEqual(texts);
  });

  test('PTR, and reverseLookup with and without verify', async () => {
    const { dns } = await dnsmasq(WEB, '--ptr-record=9.2.0.192.in-addr.arpa,web.test');
    expect(await resolve('1.2.0.192.in-addr.arpa', 'PTR', dns)).toEqual(['web.test']);
    expect(await reverseLookup('192.0.2.1', { ...dns, verify: true })).toEqual(['web.test']);
    expect(await reverseLookup('2001:db8::1', { ...dns, verify: true })).toEqual(['web.test']);
    expect(await reverseLookup('192.0.2.9', dns)).toEqual(['web.test']);
    expect(await reverseLookup('192.0.2.9', { ...dns, verify: true })).toEqual([]);
  });

  test('an unknown name is ENOTFOUND, and a missing type is an empty list', async () => {
    const { dns } = await dnsmasq(WEB);
    await expect(resolve('nobody.test', 'A', dns)).rejects.toMatchObject({ code: 'ENOTFOUND' });
    await expect(lookup('nobody.test', dns)).rejects.toMatchObject({ code: 'ENOTFOUND' });
    expect(await resolve('web.test', 'MX', dns)).toEqual([]);
  });

  test('a name server that has stopped answering is ETIMEDOUT', async () => {
    const { server, dns } = await dnsmasq(WEB);
    server.child.kill('SIGSTOP');
    await expect(resolve('web.test', 'A', { ...dns, timeout: 200 })).rejects.toMatchObject({ code: 'ETIMEDOUT' });
  });

  test('SRV', async () => {
    const { dns } = await dnsmasq(srv(5222, 10));
    expect(await resolve('_chat._tcp.corp.test', 'SRV', dns)).toEqual([
      { name: 'here.test', port: 5222, priority: 10, weight: 5 },
    ]);
  });

  test('tcpConnect fails over to the first SRV target that answers, by priority', async () => {
    const [dead, wanted, spare] = [await freePort(), await openPort(), await openPort()];
    const { dns } = await dnsmasq(HERE, srv(spare, 40), srv(dead, 10), srv(wanted, 30), srv(spare, 20, 'nobody.test'));
    expect(await portReached(chat(spare), dns)).toBe(wanted);
  });

  test('tcpConnect uses the host and port when there is no SRV record', async () => {
    const port = await openPort();
    const { dns } = await dnsmasq('--host-record=corp.test,127.0.0.1');
    expect(await portReached(chat(port), dns)).toBe(port);
  });

  test('when every SRV target refuses, the error lists them all', async () => {
    const ports = [await freePort(), await freePort()];
    const { dns } = await dnsmasq(HERE, srv(ports[0], 10), srv(ports[1], 20));
    const error = await tcpConnect(chat(ports[0]), { dns }).catch((failure) => failure);
    expect(error.code).toBe('ECONNREFUSED');
    for (const port of ports) expect(error.message).toContain(`127.0.0.1:${port}`);
  });
});
