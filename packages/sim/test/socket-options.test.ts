import * as ae from '@anyevent/core';
import { simulate } from '@anyevent/sim';
import { expect, test } from 'vitest';

const ignore = () => {};
const codeOf = (future) =>
  future.then(
    () => 'ok',
    (error) => error.code,
  );

test('keepAliveDelay and ttl are accepted', () =>
  simulate({}, async () => {
    const { address } = await ae.tcpServer({ keepAliveDelay: 5000 }, ignore);
    expect(await codeOf(ae.tcpConnect(address, { keepAliveDelay: 5000 }))).toBe('ok');
    expect(await codeOf(ae.udpSocket({ ttl: 1 }, ignore))).toBe('ok');
  }));

test('localPort is the port that the peer sees, and is free again after the close', () =>
  simulate({}, async (sim) => {
    const peers = [];
    sim.host('db', () => ae.tcpServer({ host: '0.0.0.0', port: 80 }, (stream) => peers.push(stream.remoteAddress)));
    const connect = (localPort) => ae.tcpConnect('db:80', { localPort });
    const first = await connect(700);
    expect(await codeOf(connect(700))).toBe('EADDRNOTAVAIL');
    first.close();
    await connect(700);
    expect(peers).toEqual(Array(2).fill({ host: '10.0.0.1', port: 700 }));
    await ae.tcpServer({ port: 701 }, ignore);
    expect(await codeOf(connect(701))).toBe('EADDRINUSE');
  }));

test('servers that share a port divide its connections, and the last one gets them all', () =>
  simulate({}, async () => {
    const counts = [0, 0];
    const serve = (index) => ae.tcpServer({ port: 80, shared: true }, () => counts[index]++);
    const connectTen = () => Promise.all(Array.from({ length: 10 }, () => ae.tcpConnect('localhost:80')));
    const [first] = [await serve(0), await serve(1)];
    expect(await codeOf(ae.tcpServer({ port: 80 }, ignore))).toBe('EADDRINUSE');
    await connectTen();
    expect(counts).toEqual([5, 5]);
    first.stop();
    await connectTen();
    expect(counts).toEqual([5, 15]);
  }));

test('ipv6Only leaves the IPv4 addresses of its port to another server', () =>
  simulate({}, async () => {
    const served = [];
    await ae.tcpServer({ host: '::', port: 80, ipv6Only: true }, () => served.push(6));
    expect(await codeOf(ae.tcpConnect('127.0.0.1:80'))).toBe('ECONNREFUSED');
    await ae.tcpServer({ host: '0.0.0.0', port: 80 }, () => served.push(4));
    await ae.tcpConnect('[::1]:80');
    await ae.tcpConnect('127.0.0.1:80');
    expect(served).toEqual([6, 4]);
  }));

test('with reuseAddress, a datagram goes to the newest of the sockets that match it best', () =>
  simulate({}, async () => {
    const received = ae.condvar();
    for (const [name, host] of Object.entries({ older: '127.0.0.1', newer: '127.0.0.1', wildcard: '0.0.0.0' })) {
      await ae.udpSocket({ host, port: 53, reuseAddress: true }, () => received.send(name));
    }
    expect(await codeOf(ae.udpSocket({ port: 53 }, ignore))).toBe('EADDRINUSE');
    await (await ae.udpSocket({}, ignore)).send(new Uint8Array(1), { host: '127.0.0.1', port: 53 });
    expect(await received).toBe('newer');
  }));
