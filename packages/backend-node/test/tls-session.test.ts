import { createPrivateKey, randomBytes, X509Certificate } from 'node:crypto';
import { once } from 'node:events';
import net from 'node:net';
import tls from 'node:tls';
import { nodeBackend } from '@anyevent/backend-node';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { certificate } from '../../../test/support/certificate.ts';
import { listen } from '../../../test/support/peers.ts';
import { program } from '../../../test/support/program.ts';

const { key, cert } = certificate();
const until = (check) => vi.waitFor(check, { timeout: 15_000, interval: 2 });

/** A session that records its events, and hands its cipher text to `send`. */
function open(role, options, peerName, send) {
  const side = { log: [], received: [], text: () => Buffer.concat(side.received).toString() };
  const outcome = new Promise((resolve) => {
    side.session = nodeBackend().hooks.tls.open(
      { role, options, peerName },
      {
        secure: (info) => {
          side.onSecure?.();
          resolve({ info });
        },
        failed: (error) => resolve({ error: Object.assign(side, { error }).error }),
        cipherText: send,
        plainText: (bytes) => side.received.push(bytes),
        closeNotify: () => side.log.push('closeNotify'),
        decrypted: () => side.log.push('decrypted'),
        encrypted: () => side.log.push('encrypted'),
      },
    );
  });
  onTestFinished(() => side.session.destroy());
  return Object.assign(side, { outcome });
}

function pair(clientOptions, serverOptions, peerName = 'localhost') {
  const to = (side) => (bytes) => setImmediate(() => side().session.decrypt(bytes));
  const [toClient, toServer] = [to(() => client), to(() => server)];
  const server = open('accept', serverOptions, undefined, toClient);
  const client = open('connect', clientOptions, peerName, toServer);
  return { client, server };
}

function over(socket, role, options, peerName) {
  const side = open(role, options, peerName, (bytes) => socket.write(bytes));
  socket.on('data', (bytes) => side.session.decrypt(bytes)).on('error', () => {});
  onTestFinished(() => void socket.destroy());
  return side;
}

/** Our client, and Node's own server. */
async function againstServer(serverOptions, peerName = 'localhost') {
  const server = tls.createServer({ key, cert, allowHalfOpen: true, ...serverOptions });
  const socket = net.connect({ port: await listen(server), host: '127.0.0.1', allowHalfOpen: true });
  const client = over(socket, 'connect', { ca: cert }, peerName);
  const [[peer]] = await Promise.all([once(server, 'secureConnection'), client.outcome]);
  return { client, peer: peer.on('error', () => {}) };
}

/** Our server, and Node's own client. */
async function againstClient(serverOptions, clientOptions) {
  const listener = net.createServer();
  const peer = tls.connect({ port: await listen(listener), host: '127.0.0.1', ca: cert, ...clientOptions });
  const [socket] = await once(listener, 'connection');
  return { server: over(socket, 'accept', { key, cert, ...serverOptions }), peer: peer.on('error', () => {}) };
}

describe('a TLS session', () => {
  test('reports what was agreed, and carries bulk data with one answer for each call', async () => {
    const { client, server } = pair({ ca: cert, alpn: ['a', 'b'] }, { key, cert, alpn: ['b'] });
    const peerCertificate = new Uint8Array(new X509Certificate(cert).raw);
    expect((await client.outcome).info).toMatchObject({ protocol: 'TLSv1.3', alpn: 'b', peerCertificate });
    expect((await server.outcome).info).toMatchObject({ alpn: 'b', peerCertificate: undefined });
    const parts = [1, 70_000, 3_000_000, 5].map((size) => randomBytes(size));
    for (const part of parts) client.session.encrypt(part);
    client.session.end();
    await until(() => expect(server.log).toContain('closeNotify'));
    expect(Buffer.concat(server.received).equals(Buffer.concat(parts))).toBe(true);
    await until(() => expect(client.log.filter((event) => event === 'encrypted')).toHaveLength(5));
  });

  test.each(['TLSv1.2', 'TLSv1.3'])(
    '%s: close_notify comes before its answer, and writing goes on',
    async (version) => {
      const { client, peer } = await againstServer({ maxVersion: version });
      setImmediate(() => peer.end('last'));
      await until(() => expect(client.log).toContain('closeNotify'));
      await until(() => expect(client.log.at(-1)).toBe('decrypted'));
      expect(client.text()).toBe('last');
      client.session.encrypt(Buffer.from('still here'));
      client.session.end();
      expect(Buffer.concat(await peer.toArray()).toString()).toBe('still here');
    },
  );

  test.each(['client', 'server'])('the %s can write and end from inside `secure`', async (name) => {
    const { client, server } = pair({ ca: cert }, { key, cert });
    const [side, other] = name === 'client' ? [client, server] : [server, client];
    side.onSecure = () => {
      side.session.encrypt(Buffer.from('all'));
      side.session.end();
    };
    await until(() => expect(other.log).toContain('closeNotify'));
    expect(other.text()).toBe('all');
  });

  test.each([
    ['localhost', 'localhost'],
    ['localhost.', 'localhost'],
    ['127.0.0.1', false],
  ])('verifies %s, and sends the server name %s', async (peerName, sent) => {
    const { client, peer } = await againstServer({}, peerName);
    expect([client.error, peer.servername]).toEqual([undefined, sent]);
  });

  test.each([
    [{}, 'localhost', 'DEPTH_ZERO_SELF_SIGNED_CERT'],
    [{ ca: cert }, 'other.test', 'ERR_TLS_CERT_ALTNAME_INVALID'],
    [{ ca: cert }, '127.0.0.2', 'ERR_TLS_CERT_ALTNAME_INVALID'],
    [{ verify: false }, 'other.test', undefined],
  ])('checks the chain and the name unless told not to: %#', async (options, peerName, code) => {
    expect((await pair(options, { key, cert }, peerName).client.outcome).error?.code).toBe(code);
  });

  test('gives each of many clients its own verdict, from one context', async () => {
    const authority = certificate(['authority']);
    const member = certificate(['member'], { issuer: authority });
    const expired = certificate(['former'], { issuer: authority, days: -1 });
    let reads = 0;
    const options = Object.defineProperty({ cert, ca: authority.cert, verify: true }, 'key', {
      get: () => ++reads && key,
    });
    const [good, none, stranger, old] = await Promise.all(
      [member, {}, certificate(['stranger']), expired].map((own) => pair({ ...own, ca: cert }, options).server.outcome),
    );
    expect(new X509Certificate(good.info.peerCertificate).subject).toBe('CN=member');
    expect(none.error.message).toMatch(/did not return a certificate/);
    expect(stranger.error.message).toMatch(/client's certificate was refused: DEPTH_ZERO_SELF_SIGNED_CERT/);
    expect(old.error.code).toBe('CERT_HAS_EXPIRED');
    expect(reads).toBe(1);
  });

  test('builds one context for each options object', async () => {
    const build = vi.spyOn(tls, 'createSecureContext');
    onTestFinished(() => build.mockRestore());
    const options = [{ ca: cert }, { key, cert }];
    for (let round = 0; round < 3; round++) await pair(...options).server.outcome;
    expect(build).toHaveBeenCalledTimes(2);
  });

  test('keeps to minVersion, and tells the peer with an alert', async () => {
    const { server, peer } = await againstClient({ minVersion: 'TLSv1.3' }, { maxVersion: 'TLSv1.2' });
    expect((await once(peer, 'error'))[0].code).toBe('ERR_SSL_TLSV1_ALERT_PROTOCOL_VERSION');
    expect((await server.outcome).error.code).toBe('ERR_SSL_UNSUPPORTED_PROTOCOL');
  });

  test('refuses to renegotiate', async () => {
    const { peer } = await againstClient({}, { maxVersion: 'TLSv1.2' });
    await once(peer, 'secureConnect');
    setImmediate(() => peer.renegotiate({}, () => {}));
    expect((await once(peer, 'error'))[0].message).toMatch(/no renegotiation/);
  });

  test.each([false, true])('fails on a peer that speaks plain text (verify: %s)', async (verify) => {
    const server = open('accept', { key, cert, verify }, undefined, () => {});
    server.session.decrypt(Buffer.from('GET / HTTP/1.1\r\n\r\n'));
    expect((await server.outcome).error.code).toBe('ERR_SSL_HTTP_REQUEST');
  });

  test.each(['client', 'server'])('the %s fails on a forged record', async (name) => {
    const sides = pair({ ca: cert }, { key, cert });
    await sides.server.outcome;
    sides[name].session.decrypt(Buffer.concat([Buffer.from([23, 3, 3, 0, 40]), Buffer.alloc(40)]));
    await until(() => expect(sides[name].error?.message).toMatch(/bad record mac/));
  });

  test('verifies whatever the environment says, and keeps no process alive', async () => {
    const { done } = program(
      `const { tls } = ae.currentBackend().hooks;
      const open = (role, options, peer) => tls.open({ role, options, peerName: 'localhost' }, {
        cipherText: (bytes) => setImmediate(() => peer()?.decrypt(bytes)),
        failed: (error) => console.log(error.code), secure() {}, decrypted() {},
      });
      const server = open('accept', ${JSON.stringify({ key, cert, verify: true })}, () => client);
      const client = open('connect', {}, () => server);
      open('accept', ${JSON.stringify({ key, cert, verify: true })}, () => {});`,
      { env: { NODE_TLS_REJECT_UNAUTHORIZED: '0' } },
    );
    expect(await done).toMatchObject({ code: 0, stdout: expect.stringContaining('DEPTH_ZERO_SELF_SIGNED_CERT') });
  });
});

describe('credentials', () => {
  const root = certificate(['root']);
  const leaf = certificate(['localhost'], { issuer: root });
  const locked = createPrivateKey(key).export({
    type: 'pkcs8',
    format: 'pem',
    cipher: 'aes-128-cbc',
    passphrase: 'pw',
  });
  const fromWindows = (pem) => `\ufeff${pem.replaceAll('\n', '\r\n')}`;

  test.each([
    ['key and chain in cert', { cert: leaf.key + leaf.cert + root.cert }, root.cert],
    ['a passphrase', { cert, key: locked, passphrase: 'pw' }, cert],
    ['marks and CRLF', { cert: fromWindows(cert) + fromWindows(key) }, fromWindows(root.cert) + fromWindows(cert)],
    ['bytes', { cert: new TextEncoder().encode(cert), key }, Buffer.from(fromWindows(cert), 'utf16le')],
  ])('may have %s', async (_, options, ca) => {
    expect((await pair({ ca }, options).client.outcome).info).toBeDefined();
  });

  test.each([
    ['accept', {}, /server needs a certificate/],
    ['accept', { cert }, /cert holds no private key/],
    ['accept', { cert: 'server.pem', key }, /cert holds no PEM certificate/],
    ['accept', { cert, key: 'key.pem' }, /key holds no PEM private key/],
    ['accept', { cert, key: leaf.key }, /key values mismatch/],
    ['accept', { cert, key: locked }, /passphrase is not set/],
    ['accept', { cert, key: locked, passphrase: 'no' }, /passphrase does not decrypt/],
    ['connect', { key }, /cert is not/],
    ['connect', { ca: '' }, /ca holds no PEM certificate/],
  ])('that cannot work are named: %#', async (role, options, message) => {
    expect((await open(role, options, 'localhost', () => {}).outcome).error.message).toMatch(message);
  });
});
