// What every WebSocket stream and server must do, with `ws` as the peer. `test` comes from `testOn`.
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import net from 'node:net';
import { sleep, wsServer } from '@anyevent/core';
import { expect } from 'vitest';
import { certificate } from './certificate.ts';
import { acceptedPair, dial, eventually, fill, readAll, serve, writeAll } from './websockets.ts';

const LARGE = randomBytes(24 << 20);

/** `connect` gives `{ stream, peer }`. */
export function checkStreams(test, connect) {
  const check = (name, body) =>
    test(name, async () => {
      const { stream, peer } = await connect();
      await body(stream, peer);
      stream.close();
    });

  check('reads text and binary messages as bytes, and writes binary ones', async (stream, peer) => {
    for (const message of ['né', '', Buffer.from('xt')]) peer.send(message);
    expect(String((await readAll(stream, 5)).bytes)).toBe('néxt');
    const reused = Buffer.from('reply');
    stream.write(reused);
    reused.fill(0);
    await eventually(() => expect(peer.messages).toEqual([{ data: Buffer.from('reply'), isBinary: true }]));
    expect([stream.localAddress.host, stream.remoteAddress.host]).toEqual(['127.0.0.1', '127.0.0.1']);
  });

  for (const ending of ['shutdown', 'close']) {
    check(`a stalled reader holds the writer back, and ${ending}() loses nothing`, async (stream, peer) => {
      peer.pause();
      const taken = fill(stream, LARGE);
      expect(taken).toBeLessThan(LARGE.length);
      stream[ending]();
      await sleep(50);
      peer.send('late input must not reset the connection');
      peer.resume();
      expect(await peer.closed).toBe(1000);
      expect(peer.bytes().equals(LARGE.subarray(0, taken))).toBe(true);
    });
  }

  check('carries more than any buffer holds, both ways at once', async (stream, peer) => {
    peer.send(LARGE);
    const [{ bytes }] = await Promise.all([readAll(stream, LARGE.length), writeAll(stream, LARGE)]);
    stream.shutdown();
    await peer.closed;
    expect([bytes.equals(LARGE), peer.bytes().equals(LARGE)]).toEqual([true, true]);
  });

  check('answers a burst of pings, and goes on', async (stream, peer) => {
    let pongs = 0;
    peer.on('pong', () => pongs++);
    peer.tcp.cork();
    for (let count = 0; count < 500; count++) peer.ping();
    peer.tcp.uncork();
    await Promise.race([peer.closed, eventually(() => expect(pongs).toBe(500))]);
    peer.send('after');
    expect([pongs, await readAll(stream, 5)]).toEqual([500, { bytes: Buffer.from('after') }]);
  });

  check('still reads what was on its way at shutdown()', async (stream, peer) => {
    peer.send('crossing');
    stream.shutdown();
    expect(await readAll(stream)).toEqual({ bytes: Buffer.from('crossing') });
  });

  check('gives up on a peer that never reads, after the linger time', async (stream, peer) => {
    peer.pause();
    fill(stream, LARGE);
    stream.close(10);
    await eventually(() => expect(stream.sending).toBe(false));
    peer.resume();
    expect(await peer.closed).toBe(1006);
  });

  for (const status of [1000, 1001, undefined]) {
    check(`status ${status} is a clean end, after which a write is EPIPE`, async (stream, peer) => {
      peer.send('last');
      peer.close(status);
      expect(await readAll(stream)).toEqual({ bytes: Buffer.from('last') });
      expect(() => stream.write(Buffer.from('x'))).toThrow(expect.objectContaining({ code: 'EPIPE' }));
    });
  }

  const tooLong = [0x82, 127, 0, 0, 0, 0, 4, 0, 0, 1, 0, 0, 0, 0];
  const header = (peer, [first, length, ...rest]) => Buffer.from([first, peer.url ? length | 0x80 : length, ...rest]);
  for (const [name, act, code, message] of [
    ['a cut connection', (peer) => peer.tcp.end(), 'ECONNRESET', /without a close frame/],
    ['an error status', (peer) => peer.close(1011, 'oh\nno'), 'ECONNRESET', /status 1011: "oh\\x0ano"/],
    ['a bad frame', (peer) => peer.tcp.write(header(peer, [0xff, 0, 0, 0, 0, 0])), 'EPROTO', /invalid/i],
    ['text that is not UTF-8', (peer) => peer.send(Buffer.from([0xff]), { binary: false }), 'EPROTO', /UTF-8/],
    ['a message over 64 MiB', (peer) => peer.tcp.write(header(peer, tooLong)), 'ENOSPC', /67108864 bytes/],
  ]) {
    check(`${name} is ${code}, after the bytes before it`, async (stream, peer) => {
      peer.send('before');
      act(peer);
      const error = expect.objectContaining({ code, message: expect.stringMatching(message) });
      expect(await readAll(stream)).toEqual({ bytes: Buffer.from('before'), error });
    });
  }

  check('a peer that vanishes fails the unsent bytes', async (stream, peer) => {
    peer.pause();
    fill(stream, LARGE);
    peer.terminate();
    await expect(writeAll(stream, LARGE)).rejects.toMatchObject({ code: expect.stringMatching(/EPIPE|ECONNRESET/) });
  });
}

export function checkServers(test) {
  test('applies the rules for paths, origins and subprotocols', async () => {
    const { server, accepted, url } = await serve({ pathname: '/chat', protocols: ['v2', 'v1'] });
    const origin = url.replace('ws', 'http').slice(0, -1);
    expect((await dial(`${url}chat?room=1`, ['v1', 'v2'], { origin })).protocol).toBe('v2');
    await expect(dial(`${url}other`)).rejects.toThrow(/404/);
    await expect(dial(`${url}chat`, ['v0'])).rejects.toThrow(/400/);
    for (const Origin of ['http://other.test', 'null', '', 'http://[']) {
      await expect(dial(`${url}chat`, { headers: { Origin } })).rejects.toThrow(/403/);
    }
    expect((await fetch(`${origin}/chat`)).status).toBe(426);
    (await accepted).close();
    server.stop();
  });

  test('answers each bad opening request with the same status as every backend', async () => {
    const server = await wsServer({}, (stream) => stream.close());
    const good = {
      Host: 'own.test',
      Connection: 'keep-alive, Upgrade',
      Upgrade: 'WebSocket',
      'Sec-WebSocket-Key': 'c2l4dGVlbiBieXRlcyBvaw==',
      'Sec-WebSocket-Version': '13',
    };
    const ask = async (changes, start = 'GET / HTTP/1.1') => {
      const fields = Object.entries({ ...good, ...changes }).flatMap(([name, values]) =>
        [values ?? []].flat().map((value) => `${name}: ${value}\r\n`),
      );
      const socket = net.connect(server.address.port, '127.0.0.1');
      socket.write(`${start}\r\n${fields.join('')}\r\n`);
      const [head] = await once(socket, 'data');
      socket.destroy();
      return String(head);
    };
    const draft = { 'Sec-WebSocket-Version': '8' };
    for (const [status, changes, start] of [
      [101, {}],
      [101, { ...draft, 'Sec-WebSocket-Origin': 'http://own.test' }],
      [403, { ...draft, 'Sec-WebSocket-Origin': 'http://other.test' }],
      [403, { ...draft, 'Sec-WebSocket-Origin': 'http://other.test', Origin: 'http://own.test' }],
      [403, { Origin: ['http://own.test', 'http://other.test'] }],
      [426, { Connection: null }],
      [426, { Connection: 'no-upgrade' }],
      [426, { Upgrade: null }],
      [405, {}, 'POST / HTTP/1.1'],
      [400, { Host: null }],
      [400, { Host: ['own.test', 'other.test'] }],
      [400, { 'Sec-WebSocket-Key': null }],
      [400, { 'Sec-WebSocket-Key': 'c2hvcnQ=' }],
      [400, { 'Sec-WebSocket-Key': '!'.repeat(24) }],
      [400, { 'Sec-WebSocket-Key': Array(2).fill(good['Sec-WebSocket-Key']) }],
      [400, { 'Sec-WebSocket-Version': null }],
      [400, { 'Sec-WebSocket-Protocol': 'a b' }],
      [400, { 'Sec-WebSocket-Protocol': 'a, a' }],
    ]) {
      expect((await ask(changes, start)).slice(9, 12), JSON.stringify(changes)).toBe(String(status));
    }
    expect(await ask({ 'Sec-WebSocket-Version': '25' })).toMatch(/^HTTP\/1.1 400 .*Sec-WebSocket-Version: 13, 8/s);
    expect(await ask({}, 'GET / HTTP/1.0')).toMatch(/^HTTP\/1.1 (400|505) /);
    server.stop();
  });

  test('survives requests that are malformed or cut', async () => {
    const { server, accepted, url } = await serve();
    const start = 'GET / HTTP/1.1\r\nHost: x\r\nConnection: Upgrade\r\nUpgrade: websocket\r\n';
    for (const request of ['\x00\x01\r\n\r\n', start, `${start}\r\n`, `${start}Sec-WebSocket-Key: short\r\n\r\n`]) {
      await once(net.connect(server.address.port, '127.0.0.1').end(request).resume(), 'close');
    }
    expect(accepted.ready).toBe(false);
    await dial(url);
    (await accepted).close();
    server.stop();
  });

  test('owns its port until it is stopped, and names why it cannot listen', async () => {
    const { server, url } = await serve();
    await expect(wsServer(server.address, () => {})).rejects.toMatchObject({ code: 'EADDRINUSE' });
    server.stop();
    await expect(dial(url)).rejects.toMatchObject({ code: 'ECONNREFUSED' });
    (await wsServer(server.address, () => {})).stop();
  });

  const { key, cert } = certificate();
  for (const [name, tlsOptions] of [
    ['a key and a certificate', { key, cert }],
    ['one PEM with byte-order marks', { cert: Buffer.from(`\ufeff${key}\ufeff${cert}`) }],
  ]) {
    test(`serves TLS from ${name}`, async () => {
      const { stream, peer } = await acceptedPair({ tlsOptions }, { ca: cert });
      await writeAll(stream, LARGE);
      stream.close();
      expect([await peer.closed, peer.bytes().equals(LARGE)]).toEqual([1000, true]);
    });
  }

  test('honours `verify` and `minVersion`', async () => {
    const member = certificate(['member']);
    const tlsOptions = { key, cert, ca: member.cert, verify: true, minVersion: 'TLSv1.3' };
    const { server, accepted, url } = await serve({ tlsOptions });
    for (const refused of [{}, certificate(['stranger']), { ...member, maxVersion: 'TLSv1.2' }]) {
      await expect(dial(url, { ca: cert, ...refused })).rejects.toThrow();
    }
    await dial(url, { ca: cert, ...member });
    (await accepted).close();
    server.stop();
  });

  test('names what is wrong with its credentials', async () => {
    const rsaKey = certificate(['rsa'], { issuer: certificate(), rsa: true }).key;
    for (const [tlsOptions, message] of [
      [{}, /needs a certificate/],
      [{ cert }, /no private key/],
      [{ cert, key: certificate().key }, /mismatch/],
      [{ cert, key: rsaKey }, /needs a key of type ec, and not rsa/],
      [{ cert, key, identities: { 'a.test': { cert, key: rsaKey } } }, /identities\['a.test'\]\.cert needs a key/],
      [{ cert, key, ciphers: 'NO-SUCH' }, /tlsOptions.ciphers/],
      [{ cert, key, crl: 'revoked.pem', verify: true }, /no PEM revocation list/],
      [{ cert, key, crl: 'any' }, /verify is not on/],
    ]) {
      const error = { code: 'EPROTO', message: expect.stringMatching(message) };
      await expect(wsServer({ tlsOptions }, () => {})).rejects.toMatchObject(error);
    }
  });
}
