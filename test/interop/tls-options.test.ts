// The options that choose and judge certificates, against openssl, curl and Python.
import { createHash, X509Certificate } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { uwsBackend } from '@anyevent/backend-uws';
import { Handle, line, rest, tcpServer, wsServer } from '@anyevent/core';
import { httpRequest } from '@anyevent/http';
import { describe, expect } from 'vitest';
import { testOn } from '../support/backends.js';
import { certificate, derOf } from '../support/certificate.js';
import { text } from '../support/peers.js';
import { scratchFolder, start } from '../support/program.js';
import { uwsMissing } from '../support/uws.js';
import { onEachBackend, pemFile } from './support.js';

const ca = certificate(['Test CA']);
const issue = (name, options = {}) => certificate([name], { issuer: ca, ...options });
const pair = ({ cert, key }) => ({ cert, key });
const [own, shop, member] = [issue('localhost'), issue('*.shop.test', { rsa: true }), issue('member')];
const caFile = () => pemFile({ cert: ca.cert });
const VERSIONS = ['-tls1_2', '-tls1_3'];

const run = (command, args) => start(command, args, { stdin: 'ignore' }).done;

/** A revocation list that `openssl ca` made. */
async function opensslCrl(...revoked) {
  const cwd = scratchFolder();
  writeFileSync(join(cwd, 'index'), '');
  writeFileSync(join(cwd, 'config'), '[ca]\ndefault_ca=own\n[own]\ndatabase=index\ndefault_md=sha256\n');
  const signer = pemFile(ca);
  const authority = (...args) =>
    start('openssl', ['ca', '-config', 'config', '-cert', signer, '-keyfile', signer, ...args], { cwd }).done;
  for (const each of revoked) await authority('-revoke', pemFile(each));
  return (await authority('-gencrl', '-crldays', '1')).stdout;
}

/** An `openssl s_server` that answers each request with a page about its connection. */
async function opensslServer(args, identity = own) {
  const openssl = start('openssl', ['s_server', '-accept', '127.0.0.1:0', '-www', '-cert', pemFile(identity), ...args]);
  return (await openssl.printed(/ACCEPT (\S+)\n/))[1];
}

async function getPage(connect, tlsOptions) {
  await using handle = new Handle({ connect, tls: 'connect', tlsOptions });
  handle.pushWrite('GET / HTTP/1.0\r\n\r\n');
  return { page: text(await handle.read(rest())), info: handle.tls };
}

function clientTests(test, version, stoppable) {
  const trust = { ca: ca.cert, peerName: 'localhost', stoppable };

  test('resumes, and pins the key each time', async () => {
    const address = await opensslServer([version]);
    const pin = (der) =>
      createHash('sha256')
        .update(new X509Certificate(der).publicKey.export({ type: 'spki', format: 'der' }))
        .digest('hex');
    const pins = [];
    const options = { ...trust, resume: true, checkPeer: (info) => pins.push(pin(info.peerCertificate)) };
    const visits = [await getPage(address, options), await getPage(address, options), await getPage(address, options)];
    expect(visits.map(({ page, info }) => `${/^(New|Reused), /m.exec(page)[1]} ${info.resumed}`)).toEqual([
      'New false',
      'Reused true',
      'Reused true',
    ]);
    expect(pins).toEqual(Array(3).fill(pin(derOf(own))));
    expect(visits[2].info.peerChain).toEqual([own, ca].map(derOf));
  });

  test('offers only its ciphers', async () => {
    const ciphers = 'ECDHE-ECDSA-CHACHA20-POLY1305:TLS_CHACHA20_POLY1305_SHA256';
    expect((await getPage(await opensslServer([version]), { ...trust, ciphers })).page).toMatch(
      /Cipher is \S*CHACHA20/,
    );
  });

  test('refuses a revoked server', async () => {
    const address = await opensslServer([version]);
    await getPage(address, { ...trust, crl: await opensslCrl(member) });
    await expect(getPage(address, { ...trust, crl: await opensslCrl(member, own) })).rejects.toThrow(/revoked/);
  });

  test('asks for an international name in ASCII', async () => {
    const named = pemFile(issue('xn--bcher-kva.test'));
    const address = await opensslServer([
      version,
      '-servername',
      'xn--bcher-kva.test',
      '-cert2',
      named,
      '-key2',
      named,
    ]);
    expect((await getPage(address, { ...trust, peerName: 'bücher.test' })).page).toMatch(/^HTTP\/1.0 200/);
  });

  test('has all of that for HTTP too', async () => {
    const url = `https://${await opensslServer([version])}/`;
    const get = async (tlsOptions) => (await httpRequest(url, { proxy: false, tlsOptions })).text();
    const options = { ...trust, resume: true, ciphers: 'ECDHE-ECDSA-CHACHA20-POLY1305:TLS_CHACHA20_POLY1305_SHA256' };
    expect(await get(options)).toMatch(/^New, .*CHACHA20/m);
    expect(await get(options)).toMatch(/^Reused, /m);
    await expect(get({ ...trust, checkPeer: () => false })).rejects.toMatchObject({ code: 'EPROTO' });
    await expect(get({ ...trust, crl: await opensslCrl(own) })).rejects.toThrow(/revoked/);
  });
}

/** Each answers an HTTP request with 426. */
const SERVERS = {
  Handle: (tlsOptions) =>
    tcpServer({}, (stream) => {
      new Handle({ stream, tls: 'accept', tlsOptions, onError() {} }).readEach(line(), (field, peer) => {
        if (field !== '') return;
        peer.pushWrite('HTTP/1.1 426 Upgrade Required\r\nContent-Length: 0\r\n\r\n');
        peer.close();
      });
    }),
  'Handle that is not stoppable': (tlsOptions) => SERVERS.Handle(Object.assign(tlsOptions, { stoppable: false })),
  wsServer: (tlsOptions) => wsServer({ tlsOptions }, (stream) => stream.close()),
};

/** The status that curl gets, once it has verified the server under `name`. '000' is none. */
async function curl({ address: { port } }, name, ...args) {
  const fixed = [
    '-s',
    '--noproxy',
    '*',
    '--cacert',
    caFile(),
    '-w',
    '%{http_code}',
    '--resolve',
    `${name}:${port}:127.0.0.1`,
  ];
  return (await run('curl', [...fixed, ...args, `https://${name}:${port}/`])).stdout;
}

const PYTHON_RESUMES = `
import socket, ssl, sys
port, version, ca, identity = sys.argv[1:]
context = ssl.create_default_context(cafile=ca)
context.verify_flags &= ~ssl.VERIFY_X509_STRICT
context.maximum_version = ssl.TLSVersion[version]
context.load_cert_chain(identity)
session = None
for _ in range(3):
    try:
        with context.wrap_socket(socket.create_connection(('127.0.0.1', int(port))), server_hostname='www.shop.test', session=session) as peer:
            peer.sendall(b'GET / HTTP/1.1\\r\\nHost: x\\r\\n\\r\\n')
            print(peer.recv(12).decode()[9:] or 'refused')
            session = peer.session
    except OSError:
        print('refused')
`;

function serverTests(test, serve) {
  test('curl gets the certificate of its name, and a renewed one', async () => {
    const options = pair(own);
    using server = await serve(options);
    expect([await curl(server, 'localhost'), await curl(server, 'new.test')]).toEqual(['426', '000']);
    Object.assign(options, pair(issue('new.test')));
    expect(await curl(server, 'new.test')).toBe('426');
    options.identities = { '*.shop.test': pair(shop) };
    // On uws this moves the server to Node, which binds the port before the loop's next turn.
    await setImmediate();
    expect([await curl(server, 'WWW.shop.test'), await curl(server, 'new.test')]).toEqual(['426', '426']);
  });

  test('curl is refused with a revoked certificate', async () => {
    const other = issue('other');
    using server = await serve({ ...pair(own), verify: true, ca: ca.cert, crl: await opensslCrl(member) });
    const withCertificate = (identity) => curl(server, 'localhost', '--cert', pemFile(identity));
    expect([await withCertificate(other), await withCertificate(member)]).toEqual(['426', '000']);
  });

  test('s_client gets only the ciphers of the list', async () => {
    using server = await serve({ ...pair(own), ciphers: 'ECDHE-ECDSA-CHACHA20-POLY1305:TLS_CHACHA20_POLY1305_SHA256' });
    const agreed = async (...args) => {
      const { stdout } = await run('openssl', ['s_client', '-connect', `127.0.0.1:${server.address.port}`, ...args]);
      return /Cipher is (\S+)/.exec(stdout)[1];
    };
    for (const version of VERSIONS) expect(await agreed(version)).toContain('CHACHA20');
    expect(await agreed('-tls1_2', '-cipher', 'ECDHE-ECDSA-AES128-GCM-SHA256')).toBe('(NONE)');
  });

  for (const version of ['TLSv1_2', 'TLSv1_3']) {
    test(`Python resumes with ${version}, and checkPeer judges it each time`, async () => {
      const seen = [];
      const checkPeer = ({ resumed, serverName, peerChain }) => seen.push({ resumed, serverName, peerChain }) < 3;
      using server = await serve({ identities: { '*.shop.test': pair(shop) }, verify: true, ca: ca.cert, checkPeer });
      const args = ['-c', PYTHON_RESUMES, String(server.address.port), version, caFile(), pemFile(member)];
      expect(await run('python3', args)).toMatchObject({ stdout: '426\n426\nrefused\n', stderr: '' });
      const peerChain = [member, ca].map(derOf);
      expect(seen).toEqual([false, true, true].map((resumed) => ({ resumed, serverName: 'www.shop.test', peerChain })));
    });
  }
}

onEachBackend((test) => {
  for (const stoppable of [true, false]) {
    describe.each(VERSIONS)(`a client of openssl s_server %s, stoppable: ${stoppable}`, (version) =>
      clientTests(test, version, stoppable),
    );
  }
  describe.each(Object.keys(SERVERS))('a %s', (name) => serverTests(test, SERVERS[name]));
});
describe.skipIf(uwsMissing)('a wsServer on uws', () => serverTests(testOn(uwsBackend), SERVERS.wsServer));
