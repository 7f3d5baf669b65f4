import { all, chunk, condvar, line, rest, socketPair, type TlsOptions, tcpServer } from '@anyevent/core';
import { ensure, equal, equalBytes, fails } from '../harness/assert.js';
import { decode, testBytes } from '../harness/bytes.js';
import { type Check, check } from '../harness/check.js';
import type { CheckContext } from '../harness/context.js';
import { writeAll } from '../harness/waiting.js';
import { certificate, type Identity } from '../peers/certificate.js';
import {
  layeredTls,
  type PairOptions,
  type SecurePair,
  securePair,
  type TlsMode,
  tlsModes,
} from '../peers/secure-pair.js';
import { memoryPair } from '../peers/transports.js';

interface TlsFixture {
  ctx: CheckContext;
  identity: Identity;
  mode: TlsMode;
  /** Starts a handshake in this mode. */
  start(options?: Partial<PairOptions>): Promise<SecurePair>;
}

function tlsCheck(rule: string, body: (fixture: TlsFixture) => Promise<void>, on = tlsModes): Check[] {
  return on.map((mode) =>
    check(`${mode.name}: ${rule}`, mode.needs, async (ctx) => {
      const identity = await certificate('localhost');
      const start: TlsFixture['start'] = async (options = {}) => {
        const streams = options.streams ?? (await mode.open(ctx));
        return securePair(ctx, identity, { ...options, streams, both: mode.options });
      };
      await body({ ctx, identity, mode, start });
    }),
  );
}

async function pingPong({ client, server }: Pick<SecurePair, 'client' | 'server'>): Promise<void> {
  client.pushWrite(line(), 'ping');
  equal(await server.read(line()), 'ping', 'what the server read');
  server.pushWrite(line(), 'pong');
  equal(await client.read(line()), 'pong', 'what the client read');
}

async function expectRejected(pair: SecurePair, side: 'client' | 'server', what: string): Promise<void> {
  pair.handshakes.cb(() => {});
  pair[side === 'client' ? 'server' : 'client'].pushWrite(line(), 'for trusted eyes only');
  const error = await fails(() => pair[side].read(line()), 'EPROTO', what);
  ensure(error.fatal && error.cause, `${what}: the error must be fatal, and have the library's as its cause`);
}

/** Only a side with `requireCloseNotify` can detect close_notify, and only a side without it can use direct TLS. */
const STRICT_SIDES = ['client', 'server'] as const;

/** Returns a pair whose client has sent a request and close_notify, and whose server has read both. */
async function afterRequest({ start }: TlsFixture, strict: 'client' | 'server'): Promise<SecurePair> {
  const pair = await start({ [strict]: { requireCloseNotify: true } });
  pair.client.pushWrite('question');
  pair.client.pushShutdown();
  equal(decode(await pair.server.read(rest())), 'question', 'the request');
  return pair;
}

export const tlsChecks: Check[] = [
  tlsCheck('both sides report what the handshake agreed', async ({ identity, start }) => {
    const pair = await start({ client: { alpn: ['one', 'two'] }, server: { alpn: ['two'] } });
    const [client, server] = await pair.handshakes;
    ensure(
      /^TLSv1\.[23]$/.test(client.protocol) && client.cipher,
      `the client got ${client.protocol}, ${client.cipher}`,
    );
    equal([server.protocol, client.alpn, server.alpn], [client.protocol, 'two', 'two'], 'the protocol and ALPN');
    equalBytes(client.peerCertificate ?? new Uint8Array(), identity.der, "the server's certificate");
    await pingPong(pair);
  }),

  tlsCheck('bulk data crosses both ways at once, with records cut anywhere', async ({ mode, start }) => {
    const inMemory = mode === layeredTls;
    const { client, server, handshakes } = await start(inMemory ? { streams: socketPair({ capacity: 1021 }) } : {});
    const sent = testBytes(inMemory ? 100_000 : 2_000_000);
    for (const handle of [client, server]) handle.pushWrite(sent);
    const [, ...received] = await all([handshakes, client.read(chunk(sent.length)), server.read(chunk(sent.length))]);
    for (const bytes of received) equalBytes(bytes, sent, 'what arrived');
  }),

  tlsCheck('a client verifies the chain and the name', async ({ start }) => {
    const untrusted = await certificate('localhost');
    const cases: [string, TlsOptions][] = [
      ['an authority that the host does not know', { ca: undefined }],
      ['another authority than `ca`', { ca: untrusted.cert }],
      ['another name', { peerName: 'elsewhere.test' }],
      ['an address that the certificate does not list', { peerName: '127.0.0.1' }],
    ];
    for (const [what, client] of cases) await expectRejected(await start({ client }), 'client', what);
    const trusting = await start({ client: { ca: undefined, peerName: undefined, verify: false } });
    await trusting.handshakes;
  }),

  tlsCheck('a server with verify demands a certificate that it trusts', async ({ start }) => {
    const [member, untrusted] = [await certificate('member'), await certificate('stranger')];
    const server = { verify: true, ca: member.cert };
    await expectRejected(await start({ server }), 'server', 'a client with no certificate');
    const unknown = { cert: untrusted.cert, key: untrusted.key };
    await expectRejected(await start({ server, client: unknown }), 'server', 'an unknown client');
    // `cert` may hold the key too.
    const [, info] = await (await start({ server, client: { cert: member.key + member.cert } })).handshakes;
    equalBytes(info.peerCertificate ?? new Uint8Array(), member.der, "the client's certificate");
  }),

  tlsCheck('a peer that speaks something else is EPROTO', async ({ ctx, mode, identity: { cert, key } }) => {
    const [peer, stream] = await mode.open(ctx);
    const handshake = ctx.handle({ stream }).startTls('accept', { cert, key, ...mode.options });
    await writeAll(peer, 'GET / HTTP/1.0\r\n\r\n');
    await fails(() => handshake, 'EPROTO', 'a handshake with plain text');
  }),

  tlsCheck('pushShutdown and close send close_notify, which is the end of the stream', async (fixture) => {
    for (const strict of STRICT_SIDES) {
      const { client, server } = await afterRequest(fixture, strict);
      const [answer] = await all([client.read(rest()), server.close()]);
      equal(answer.length, 0, 'the bytes before the end');
    }
  }),

  tlsCheck("a write after the peer's close_notify arrives or fails, and is never lost in silence", async (fixture) => {
    for (const strict of STRICT_SIDES) {
      // Some TLS libraries answer close_notify at once, as TLS 1.2 asks, and cannot be told not to.
      const { client, server } = await afterRequest(fixture, strict);
      server.pushWrite('answer');
      const [answer, closed] = await Promise.allSettled([client.read(rest()), server.close()]);
      if (closed.status === 'fulfilled')
        equal(answer.status === 'fulfilled' && decode(answer.value), 'answer', 'the reply');
    }
  }),

  tlsCheck('requireCloseNotify tells a cut connection from an end', async ({ ctx, mode, start }) => {
    for (const requireCloseNotify of [false, true]) {
      const streams = await mode.open(ctx);
      const pair = await start({ streams, server: { requireCloseNotify } });
      await pingPong(pair);
      streams[0].shutdown();
      const end = pair.server.read(rest());
      if (requireCloseNotify) await fails(() => end, 'EPROTO', 'an end without close_notify');
      else equal((await end).length, 0, 'the bytes before the end');
    }
  }),

  tlsCheck(
    'a stream goes from plain text to TLS and back',
    async ({ ctx, identity: { cert, key } }) => {
      const [near, far] = memoryPair(ctx);
      const client = ctx.handle({ stream: near });
      const server = ctx.handle({ stream: far });
      client.pushWrite(line(), 'STARTTLS');
      const started = client.startTls('connect', { ca: cert, peerName: 'localhost' });
      equal(await server.read(line()), 'STARTTLS', 'the plain text before the handshake');
      await all([started, server.startTls('accept', { cert, key })]);
      await pingPong({ client, server });
      const stopped = all([client.stopTls(), server.stopTls()]);
      // This write closely follows close_notify, and must not be discarded with it.
      client.pushWrite(line(), 'plain again');
      await stopped;
      equal(await server.read(line()), 'plain again', 'the plain text after close_notify');
    },
    [layeredTls],
  ),

  tlsCheck(
    'queued plain text goes ahead of the handshake, and unread bytes into it',
    async ({ ctx, mode, identity }) => {
      const { cert, key } = identity;
      const [near, far] = await mode.open(ctx);
      const [client, server] = [ctx.handle({ stream: near }), ctx.handle({ stream: far })];
      client.pushWrite(line(), 'STARTTLS');
      const started = client.startTls('connect', { ca: cert, peerName: 'localhost', ...mode.options });
      equal(await server.read(line()), 'STARTTLS', 'the plain text before the handshake');
      server.tlsAutostart({ cert, key, ...mode.options });
      await Promise.all([started, pingPong({ client, server })]);
    },
  ),

  tlsModes.map(({ name, options }) =>
    check(`${name}: over TCP, the name to check is the host connected to`, ['tls', 'tcp'], async (ctx) => {
      const { cert, key } = await certificate('anyevent.test', '127.0.0.1');
      const accepted = condvar<SecurePair['server']>();
      const { address } = ctx.own(
        await tcpServer({}, (stream) =>
          accepted.send(ctx.handle({ stream, tls: 'accept', tlsOptions: { cert, key, ...options } })),
        ),
      );
      const client = ctx.handle({ connect: address, tls: 'connect', tlsOptions: { ca: cert, ...options } });
      await pingPong({ client, server: await accepted });
      ensure(client.tls, 'the handle reports no TLS');
    }),
  ),
].flat();
