import type { TlsInfo, TlsOptions } from '@anyevent/core';
import { ensure, equal, equalBytes, tolerating } from '../harness/assert.js';
import { type Check, check } from '../harness/check.js';
import { certificate, type Identity } from '../peers/certificate.js';
import { type SecureServer, tlsTransports } from '../peers/tls-transports.js';

type Serve = (options: TlsOptions) => Promise<SecureServer>;

const pair = ({ cert, key }: Identity): { cert: string; key: string } => ({ cert, key });
const trusting = ({ cert }: Identity, peerName = 'localhost'): TlsOptions => ({ ca: cert, peerName });

async function expectAccepted(server: SecureServer, client: TlsOptions, what: string): Promise<void> {
  equal((await server.connect(client))?.message, undefined, `the failure with ${what}`);
}

async function expectRejected(server: SecureServer, client: TlsOptions, what: string): Promise<void> {
  const before = server.passed.length;
  ensure(await server.connect(client), `${what} was accepted`);
  equal(server.passed.slice(before), [], `the lines that passed with ${what}`);
}

/** A backend may lack any of these options, provided that it reports ENOTSUP. */
const RULES: Record<string, (serve: Serve, own: Identity) => Promise<void>> = {
  async 'identities go by name, and other names get cert'(serve, own): Promise<void> {
    const [shop, any] = [await certificate('shop.example.test'), await certificate('*.example.test')];
    const server = await serve({
      ...pair(own),
      identities: { '*.example.test': pair(any), 'Shop.Example.test': pair(shop) },
    });
    await expectAccepted(server, trusting(shop, 'SHOP.example.test'), 'the exact name, in different case');
    await expectAccepted(server, trusting(any, 'mail.example.test'), 'a name under the wildcard');
    await expectAccepted(server, trusting(own), 'another name');
  },

  async 'ciphers limits what can be agreed'(serve, own): Promise<void> {
    const [one, other] = ['TLS_AES_128_GCM_SHA256', 'TLS_CHACHA20_POLY1305_SHA256'];
    const server = await serve({ ...pair(own), ciphers: one });
    await expectAccepted(server, { ...trusting(own), ciphers: `${other}:${one}` }, 'a cipher in common');
    await expectRejected(server, { ...trusting(own), ciphers: other }, 'a client with no cipher in common');
  },

  async 'crl refuses a revoked peer, on either side'(serve): Promise<void> {
    const authority = await certificate('authority');
    const [host, member] = [await authority.issue('localhost'), await authority.issue('member')];
    const options = { ...pair(host), verify: true, ca: authority.cert };
    const client = { ...trusting(authority), ...pair(member) };
    const [withHost, withMember] = [await authority.revoke(host.der), await authority.revoke(member.der)];
    const server = await serve({ ...options, crl: withHost });
    await expectAccepted(server, { ...client, crl: withMember }, 'lists that have others on them');
    await expectRejected(server, { ...client, crl: withHost }, 'a revoked server');
    await expectRejected(await serve({ ...options, crl: withMember }), client, 'a revoked client');
  },

  async 'checkPeer sees the peer, and no byte passes one that it refuses'(serve, own): Promise<void> {
    const member = await certificate('member');
    const seen: TlsInfo[] = [];
    const reason = new Error('not the pinned one');
    const note = (info: TlsInfo): void => void seen.push(info);
    const refuse = (): never => {
      throw reason;
    };
    const options = { ...pair(own), verify: true, ca: member.cert };
    const client = { ...trusting(own), ...pair(member) };
    const server = await serve({ ...options, checkPeer: note });
    await expectAccepted(server, client, 'a check on the server');
    equalBytes(seen[0]?.peerCertificate ?? new Uint8Array(), member.der, 'what the server saw');
    await expectRejected(server, { ...client, checkPeer: refuse }, 'a server that the client refused');
    const error = await server.connect({ ...client, checkPeer: refuse });
    ensure(error?.code === 'EPROTO' && error.cause === reason, `a refusal must be EPROTO with its cause, not ${error}`);
    await expectRejected(await serve({ ...options, checkPeer: refuse }), client, 'a client that the server refused');
  },

  async 'resume is for the same name only, and checkPeer still sees the certificate'(serve, own): Promise<void> {
    const seen: TlsInfo[] = [];
    const client = { ...trusting(own), resume: true, checkPeer: (info: TlsInfo): void => void seen.push(info) };
    const server = await serve(pair(own));
    for (const connect of ['the first visit', 'the second visit']) await expectAccepted(server, client, connect);
    equal(seen[0]?.resumed, false, 'resumed, at first');
    for (const { peerCertificate } of seen) equalBytes(peerCertificate ?? new Uint8Array(), own.der, 'the certificate');
    equal(seen.length, 2, 'the number of checks');
    await expectRejected(server, Object.assign(client, { peerName: 'elsewhere.test' }), 'another name');
  },
};

export const tlsOptionChecks: Check[] = tlsTransports.flatMap((transport) =>
  Object.entries(RULES).map(([rule, body]) =>
    check(`${transport.name}: ${rule}`, transport.needs, (ctx) =>
      tolerating('ENOTSUP', async () =>
        body((options) => transport.serve(ctx, options), await certificate('localhost')),
      ),
    ),
  ),
);
