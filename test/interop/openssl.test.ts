import { X509Certificate } from 'node:crypto';
import { Handle, line, rest } from '@anyevent/core';
import { describe, expect } from 'vitest';
import { certificate } from '../support/certificate.js';
import { text } from '../support/peers.js';
import { start } from '../support/program.js';
import { acceptOne, onEachBackend, pemFile } from './support.js';

const ca = certificate(['Test CA']);
const server = certificate(['localhost'], { issuer: ca });
const client = certificate(['alice'], { issuer: ca });
const VERSIONS = { 'TLSv1.2': '-tls1_2', 'TLSv1.3': '-tls1_3' };

const subjectOf = ({ peerCertificate }) => new X509Certificate(peerCertificate).subject;
const trustCa = () => ['-CAfile', pemFile({ cert: ca.cert }), '-verify_return_error'];

/** Starts `openssl s_server` for one connection, and connects to it. */
async function connectToOpenssl(args, tlsOptions = {}, identity = server) {
  const fixed = ['s_server', '-accept', '127.0.0.1:0', '-naccept', '1', '-cert', pemFile(identity)];
  const openssl = start('openssl', [...fixed, ...args]);
  const [, address] = await openssl.printed(/ACCEPT (\S+)\n/);
  const handle = new Handle({
    connect: address,
    tls: 'connect',
    tlsOptions: { ca: ca.cert, peerName: 'localhost', ...tlsOptions },
  });
  return { openssl, handle };
}

/** Starts `openssl s_client`, which checks our certificate and its name, and accepts its connection. */
async function acceptOpenssl(args) {
  const { port, accepted } = await acceptOne();
  const fixed = ['s_client', '-connect', `127.0.0.1:${port}`, '-verify_hostname', 'localhost', ...trustCa()];
  return { openssl: start('openssl', [...fixed, ...args]), handle: await accepted };
}

const serverOptions = (more = {}) => ({ cert: server.cert, key: server.key, ...more });

/** Passes a line each way: openssl copies between the connection and its standard streams. */
async function exchangeLines(openssl, handle) {
  handle.pushWrite('from the handle\n');
  // Not anchored: it can land in the middle of openssl's own, buffered report.
  await openssl.printed(/from the handle\n/);
  openssl.child.stdin.write('from openssl\n');
  expect(await handle.read(line())).toBe('from openssl');
}

async function expectRefusal(handle, reason) {
  const error = await handle.read(line()).catch((failure) => failure);
  expect(error).toMatchObject({ code: 'EPROTO', fatal: true, message: expect.stringMatching(reason) });
  expect(error.cause).toBeDefined();
}

function clientTests(test, protocol, flag, stoppable) {
  const connect = (args, options, identity) => connectToOpenssl(args, { stoppable, ...options }, identity);

  test('verifies the server, agrees on ALPN, and sends close_notify', async () => {
    const { openssl, handle } = await connect([flag, '-msg', '-alpn', 'b,c'], { alpn: ['a', 'b'] });
    await exchangeLines(openssl, handle);
    expect(handle.tls).toMatchObject({ protocol, alpn: 'b' });
    expect(subjectOf(handle.tls)).toBe('CN=localhost');
    await handle.close();
    expect((await openssl.done).stdout).toMatch(/<<< .*close_notify/);
  });

  test('gets the certificate that its SNI name selects', async () => {
    const other = pemFile(certificate(['other.test'], { issuer: ca }));
    const args = [flag, '-servername', 'other.test', '-cert2', other, '-key2', other];
    const { openssl, handle } = await connect(args, { peerName: 'other.test' });
    await exchangeLines(openssl, handle);
    expect(subjectOf(handle.tls)).toBe('CN=other.test');
    await handle.close();
  });

  test('presents a client certificate', async () => {
    const { openssl, handle } = await connect([flag, '-Verify', '1', ...trustCa()], {
      cert: client.cert + client.key,
    });
    await exchangeLines(openssl, handle);
    await handle.close();
    expect((await openssl.done).stdout).toMatch(/subject=CN ?= ?alice/);
  });

  test('reads a response up to close_notify', async () => {
    const { handle } = await connect([flag, '-www'], { requireCloseNotify: true });
    handle.pushWrite('GET / HTTP/1.0\r\n\r\n');
    expect(text(await handle.read(rest()))).toMatch(/^HTTP\/1.0 200 ok.*<\/HTML>\s*$/s);
    await handle.close();
  });

  test('tells a cut connection from close_notify', async () => {
    const { openssl, handle } = await connect([flag], { requireCloseNotify: true });
    await exchangeLines(openssl, handle);
    await openssl.stop();
    await expect(handle.read(line())).rejects.toMatchObject({
      code: 'EPROTO',
      message: expect.stringMatching(/close_notify/),
    });
  });

  test('stopTls is ready once openssl has answered with close_notify', async () => {
    const { openssl, handle } = await connect([flag, '-rev'], { stoppable: true });
    handle.pushWrite('stressed\n');
    expect(await handle.read(line())).toBe('desserts');
    await handle.stopTls();
    expect(handle.tls).toBeUndefined();
    await handle.close();
    expect((await openssl.done).code).toBe(0);
  });

  const BAD_SERVERS = {
    'another name': [() => certificate(['other.test'], { issuer: ca }), /localhost/],
    'an unknown issuer': [() => certificate(['localhost']), /self.signed/],
    'an expired certificate': [() => certificate(['localhost'], { issuer: ca, days: -1 }), /expired/],
  };
  for (const [name, [identity, reason]] of Object.entries(BAD_SERVERS)) {
    test(`refuses a server with ${name}, and sends it nothing`, async () => {
      const { openssl, handle } = await connect([flag], {}, identity());
      handle.pushWrite('the password\n');
      await expectRefusal(handle, reason);
      expect((await openssl.done).stdout).not.toContain('the password');
    });
  }
}

function serverTests(test, protocol, flag, stoppable) {
  const accepting = (more) => serverOptions({ stoppable, ...more });

  test('is verified, agrees on ALPN, and takes close_notify for the end of the stream', async () => {
    const { openssl, handle } = await acceptOpenssl([flag, '-alpn', 'a,b']);
    const info = await handle.startTls('accept', accepting({ alpn: ['b', 'c'], requireCloseNotify: true }));
    expect(info).toMatchObject({ protocol, alpn: 'b' });
    await exchangeLines(openssl, handle);
    openssl.child.stdin.end();
    expect(await handle.next(line())).toEqual({ done: true, value: undefined });
    await handle.close();
    expect(await openssl.done).toMatchObject({ code: 0, stdout: expect.stringContaining('Verification: OK') });
  });

  test('tlsAutostart detects the handshake', async () => {
    const { openssl, handle } = await acceptOpenssl([flag]);
    handle.tlsAutostart(accepting());
    openssl.child.stdin.write('hello\n');
    expect(await handle.read(line())).toBe('hello');
    expect(handle.tls.protocol).toBe(protocol);
    await handle.close();
  });

  test('upgrades an SMTP session', async () => {
    const { openssl, handle } = await acceptOpenssl([flag, '-starttls', 'smtp']);
    handle.pushWrite('220 localhost\r\n');
    expect(await handle.read(line())).toMatch(/^EHLO /);
    handle.pushWrite('250-localhost\r\n250 STARTTLS\r\n');
    expect(await handle.read(line())).toBe('STARTTLS');
    handle.pushWrite('220 go ahead\r\n');
    expect((await handle.startTls('accept', accepting())).protocol).toBe(protocol);
    await exchangeLines(openssl, handle);
    await handle.close();
  });

  test('accepts a client certificate from its CA', async () => {
    const { openssl, handle } = await acceptOpenssl([flag, '-cert', pemFile(client)]);
    expect(subjectOf(await handle.startTls('accept', accepting({ ca: ca.cert, verify: true })))).toBe('CN=alice');
    await exchangeLines(openssl, handle);
    await handle.close();
  });

  const BAD_CLIENTS = { no: () => [], 'a self-signed': () => ['-cert', pemFile(certificate(['alice']))] };
  for (const [name, args] of Object.entries(BAD_CLIENTS)) {
    test(`refuses a client with ${name} certificate`, async () => {
      const { handle } = await acceptOpenssl([flag, ...args()]);
      const handshake = handle.startTls('accept', accepting({ ca: ca.cert, verify: true }));
      await expectRefusal(handle, /certificate/i);
      await expect(handshake).rejects.toBe(handle.error);
    });
  }
}

function allTests(test, stoppable) {
  describe.each(Object.entries(VERSIONS))('with %s', (protocol, flag) => {
    describe('a client of openssl s_server', () => clientTests(test, protocol, flag, stoppable));
    describe('a server for openssl s_client', () => serverTests(test, protocol, flag, stoppable));
  });

  test('minVersion refuses an older server', async () => {
    const { handle } = await connectToOpenssl(['-tls1_2'], { minVersion: 'TLSv1.3', stoppable });
    await expectRefusal(handle, /protocol version/);
  });

  test('minVersion refuses an older client', async () => {
    const { handle } = await acceptOpenssl(['-tls1_2']);
    handle.tlsAutostart(serverOptions({ minVersion: 'TLSv1.3', stoppable }));
    await expectRefusal(handle, /protocol/);
  });
}

onEachBackend((test) => {
  describe.each([true, false])('stoppable: %s', (stoppable) => allTests(test, stoppable));
});
