// The options that choose and judge certificates, through a Handle and through WebSockets, on every backend.
import { AsyncLocalStorage } from 'node:async_hooks';
import { createPrivateKey } from 'node:crypto';
import { once } from 'node:events';
import tls from 'node:tls';
import { nodeBackend } from '@anyevent/backend-node';
import { pureBackend } from '@anyevent/backend-pure';
import { uwsBackend } from '@anyevent/backend-uws';
import { Handle, line, sleep, tcpServer, wsConnect, wsServer } from '@anyevent/core';
import { describe, expect } from 'vitest';
import { testOn } from '../../../../../test/support/backends.ts';
import { certificate, derOf, revocationList } from '../../../../../test/support/certificate.ts';
import { uwsMissing } from '../../../../../test/support/uws.ts';

const root = certificate(['Root']);
const middle = certificate(['Middle'], { issuer: root, authority: true });
const issue = (names, options = {}) => certificate(names, { issuer: root, ...options });
const pair = ({ cert, key }) => ({ cert, key });
const withMiddle = (name) => {
  const leaf = certificate([name], { issuer: middle });
  return { cert: leaf.cert + middle.cert, key: leaf.key };
};
const own = issue(['localhost']);
const trust = { ca: root.cert, peerName: 'localhost' };

/** Each gives a server that echoes a line, and a client's Handle. */
const WAYS = {
  Handle: {
    serve: (tlsOptions, use) => tcpServer({}, (stream) => use({ stream, tls: 'accept', tlsOptions })),
    connect: (address, tlsOptions) => new Handle({ connect: address, tls: 'connect', tlsOptions }),
  },
  'a Handle that is not stoppable': {
    serve: (tlsOptions, use) => WAYS.Handle.serve(Object.assign(tlsOptions, { stoppable: false }), use),
    connect: (address, tlsOptions) => WAYS.Handle.connect(address, Object.assign(tlsOptions, { stoppable: false })),
  },
  wss: {
    serve: (tlsOptions, use) => wsServer({ tlsOptions }, (stream) => use({ stream })),
    connect: async ({ port }, tlsOptions) =>
      new Handle({ stream: await wsConnect(`wss://127.0.0.1:${port}`, { tlsOptions }) }),
  },
};

function suite(test, way) {
  const serve = (options) =>
    way.serve(options, (more) => {
      new Handle({ ...more, onError() {} }).readEach(line(), (text, peer) => peer.pushWrite(line(), text));
    });

  async function echo({ address }, options) {
    const client = await way.connect(address, options);
    client.pushWrite('ping\n');
    expect(await client.read(line())).toBe('ping');
    await client.close();
  }

  /** What a client that verifies nothing sees of the server. */
  async function look(server, peerName) {
    const seen = [];
    await echo(server, { verify: false, peerName, checkPeer: (info) => seen.push(info) });
    return seen[0].peerCertificate;
  }

  test('identities go by the exact name, then by one wildcard label, whatever their type of key', async () => {
    const [exact, wild, foreign] = [issue(['a'], { rsa: true }), issue(['b']), issue(['c'])];
    const locked = createPrivateKey(wild.key).export({
      type: 'pkcs8',
      format: 'pem',
      cipher: 'aes-128-cbc',
      passphrase: 'x',
    });
    const identities = {
      '*.shop.test': { cert: wild.cert, key: locked, passphrase: 'x' },
      'WWW.shop.test.': pair(exact),
      'Bücher.test': { cert: Buffer.from(foreign.cert + foreign.key) },
    };
    using server = await serve({ ...pair(own), identities });
    for (const [name, identity] of [
      ['www.SHOP.test', exact],
      ['mail.shop.test', wild],
      ['xn--bcher-kva.test', foreign],
      ['a.b.shop.test', own],
      ['shop.test', own],
      ['constructor', own],
      ['127.0.0.1', own],
    ]) {
      expect(await look(server, name), name).toEqual(derOf(identity));
    }
  });

  test('with identities alone, another name is refused with the alert for that', async () => {
    using server = await serve({ identities: { localhost: pair(own) } });
    await echo(server, trust);
    for (const name of ['other.test', '127.0.0.1']) {
      await expect(look(server, name)).rejects.toMatchObject({
        code: 'EPROTO',
        message: expect.stringMatching(/unrecognized name/),
      });
    }
  });

  test('each change to the options holds from the next connection, and leaves the open ones', async () => {
    const [second, third, fourth] = [issue(['2']), issue(['3']), issue(['4'])];
    const options = pair(own);
    using server = await serve(options);
    const early = await way.connect(server.address, trust);
    early.pushWrite('one\n');
    await early.read(line());
    // From a timer, nothing runs between the change and the poll that accepts.
    await sleep(1);
    Object.assign(options, pair(second));
    expect(await look(server, '127.0.0.1')).toEqual(derOf(second));
    options.identities = { 'a.test': pair(third) };
    expect(await look(server, 'a.test')).toEqual(derOf(third));
    Object.assign(options.identities['a.test'], pair(fourth));
    options.identities['b.test'] = pair(third);
    expect([await look(server, 'a.test'), await look(server, 'b.test')]).toEqual([fourth, third].map(derOf));
    options.identities = undefined;
    expect(await look(server, 'a.test')).toEqual(derOf(second));
    options.checkPeer = () => false;
    await expect(look(server, 'a.test')).rejects.toThrow();
    early.pushWrite('two\n');
    expect(await early.read(line())).toBe('two');
    await early.close();
  });

  test('an international name is asked for, and checked, in its ASCII form', async () => {
    const asked = [];
    using server = await serve({
      ...pair(issue(['xn--bcher-kva.test'])),
      checkPeer: (info) => asked.push(info.serverName),
    });
    for (const peerName of ['bücher.test', 'BÜCHER.test.', 'bu\u0308cher。test'])
      await echo(server, { ...trust, peerName });
    expect(asked).toEqual(Array(3).fill('xn--bcher-kva.test'));
    for (const peerName of ['bächer.test', 'bücher.test/other.test']) {
      await expect(echo(server, { ...trust, peerName })).rejects.toMatchObject({ code: 'EPROTO' });
    }
  });

  test('ciphers decides, from either side', async () => {
    const agreed = [];
    const [ciphers, checkPeer] = ['TLS_CHACHA20_POLY1305_SHA256', (info) => agreed.push(info.cipher)];
    using strict = await serve({ ...pair(own), ciphers });
    using lax = await serve(pair(own));
    await echo(strict, { ...trust, checkPeer });
    await echo(lax, { ...trust, checkPeer, ciphers });
    expect(agreed).toEqual([ciphers, ciphers]);
  });

  test('crl is read whole, and must have a list for each authority of the chain', async () => {
    const identity = withMiddle('localhost');
    using server = await serve(identity);
    const outcome = (...lists) => echo(server, { ...trust, crl: lists.join('') }).catch((error) => error.cause.code);
    expect(await outcome(revocationList(root), revocationList(middle))).toBeUndefined();
    expect(await outcome(revocationList(root), revocationList(middle, identity))).toBe('CERT_REVOKED');
    expect(await outcome(revocationList(middle), revocationList(root, middle))).toBe('CERT_REVOKED');
    expect(await outcome(revocationList(middle))).toBe('UNABLE_TO_GET_CRL');
  });

  test('a resumed session shows both sides the same chains, and does not outlast a revocation', async () => {
    const [host, member] = [withMiddle('localhost'), withMiddle('member')];
    const [byServer, byClient] = [[], []];
    const options = { ...host, ca: root.cert, verify: true, checkPeer: (info) => byServer.push(info) };
    const client = { ...trust, ...member, resume: true, checkPeer: (info) => byClient.push(info) };
    using server = await serve(options);
    for (let round = 0; round < 3; round++) await echo(server, client);
    const expected = (leaf, serverName) =>
      [false, true, true].map((resumed) => ({ resumed, serverName, peerChain: [leaf, middle, root].map(derOf) }));
    const summary = ({ resumed, serverName, peerChain }) => ({ resumed, serverName, peerChain });
    expect(byClient.map(summary)).toEqual(expected(host, undefined));
    expect(byServer.map(summary)).toEqual(expected(member, 'localhost'));
    options.crl = revocationList(root) + revocationList(middle, member);
    await expect(echo(server, client)).rejects.toThrow();
  });

  test('nothing is resumed without resume, from another options object, or after a refusal', async () => {
    const resumed = [];
    let refuses = false;
    const checkPeer = (info) => resumed.push(info.resumed) && !refuses;
    const [plain, resuming] = [false, true].map((resume) => ({ ...trust, checkPeer, resume }));
    using server = await serve(pair(own));
    for (const options of [plain, plain, resuming, { ...resuming }]) await echo(server, options);
    refuses = true;
    await expect(echo(server, resuming)).rejects.toMatchObject({ code: 'EPROTO' });
    refuses = false;
    await echo(server, resuming);
    expect(resumed).toEqual([false, false, false, false, true, false]);
  });

  test("one name's session does not open another identity", async () => {
    const other = issue(['other.test']);
    using server = await serve({ ...pair(own), identities: { 'other.test': pair(other) } });
    const dial = (servername, session) =>
      tls.connect({ ...server.address, ca: root.cert, servername, session }).resume();
    const first = dial('localhost');
    const [session] = await once(first, 'session');
    const [same, crossed] = [dial('localhost', session), dial('other.test', session)];
    await Promise.all([same, crossed].map((socket) => once(socket, 'secureConnect')));
    expect([same.isSessionReused(), crossed.isSessionReused()]).toEqual([true, false]);
    for (const socket of [first, same, crossed]) socket.destroy();
  });

  test('peerChain leaves out an authority that only has the name of the signer', async () => {
    const leaf = certificate(['localhost'], { issuer: certificate([root.name]) });
    using server = await serve({ cert: leaf.cert + root.cert, key: leaf.key });
    const chains = [];
    await echo(server, { verify: false, checkPeer: (info) => chains.push(info.peerChain) });
    expect(chains).toEqual([[derOf(leaf)]]);
  });

  test('checkPeer runs only after the usual checks, in the context of the call', async () => {
    const storage = new AsyncLocalStorage();
    const seen = [];
    const checkPeer = () => seen.push(storage.getStore());
    using server = await storage.run('server', () => serve({ ...pair(own), checkPeer }));
    await storage.run('client', () => echo(server, { ...trust, checkPeer }));
    expect(seen.toSorted()).toEqual(['client', 'server']);
    const never = { ...trust, peerName: 'other.test', checkPeer: () => seen.push('too early') };
    await expect(echo(server, never)).rejects.toMatchObject({ code: 'EPROTO' });
    expect(seen).not.toContain('too early');
  });

  test('a checkPeer that refuses in any other style refuses too', async () => {
    using server = await serve(pair(own));
    for (const [checkPeer, message] of [
      [() => new Error('as for node:tls'), /as for node:tls/],
      [() => false, /returned false/],
      [async () => {}, /must decide at once/],
      [() => Promise.reject(new Error('late')), /must decide at once/],
      [
        () => {
          throw Object.assign(new Error('no pin file'), { code: 'ENOENT' });
        },
        /no pin file/,
      ],
      [
        () => {
          throw undefined;
        },
        /undefined/,
      ],
    ]) {
      await expect(echo(server, { ...trust, checkPeer })).rejects.toMatchObject({
        code: 'EPROTO',
        message: expect.stringMatching(message),
      });
    }
  });
}

for (const [name, create] of Object.entries({ node: nodeBackend, pure: pureBackend })) {
  describe.each(Object.keys(WAYS))(`%s on ${name}`, (way) => suite(testOn(create), WAYS[way]));
}
describe.skipIf(uwsMissing)('wss on uws', () => suite(testOn(uwsBackend), WAYS.wss));
