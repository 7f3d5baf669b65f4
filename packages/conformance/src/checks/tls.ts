import { all, chunk, condvar, line, rest, socketPair, type TlsOptions, tcpServer } from '@anyevent/core';
import { ensure, equal, equalBytes, fails } from '../harness/assert.js';
import { decode, noise } from '../harness/bytes.js';
import { type Check, check } from '../harness/check.js';
import type { Trial } from '../harness/trial.js';
import { writeAll } from '../harness/waiting.js';
import { certificate, type Identity } from '../peers/certificate.js';
import {
  type Footing,
  footings,
  layered,
  type PairOptions,
  type SecurePair,
  securePair,
} from '../peers/secure-pair.js';
import { memoryPair } from '../peers/transports.js';

interface Setting {
  trial: Trial;
  identity: Identity;
  footing: Footing;
  /** Starts a handshake on this footing. */
  start(options?: PairOptions): Promise<SecurePair>;
}

function tlsCheck(rule: string, body: (setting: Setting) => Promise<void>, on = footings): Check[] {
  return on.map((footing) =>
    check(`${footing.name}: ${rule}`, footing.needs, async (trial) => {
      const identity = await certificate('localhost');
      const start: Setting['start'] = async (options = {}) => {
        const streams = options.streams ?? (await footing.open(trial));
        return securePair(trial, identity, { ...options, streams, both: footing.options });
      };
      await body({ trial, identity, footing, start });
    }),
  );
}

async function converse({ client, server }: Pick<SecurePair, 'client' | 'server'>): Promise<void> {
  client.pushWrite(line(), 'ping');
  equal(await server.read(line()), 'ping', 'what the server read');
  server.pushWrite(line(), 'pong');
  equal(await client.read(line()), 'pong', 'what the client read');
}

async function refuses(pair: SecurePair, side: 'client' | 'server', what: string): Promise<void> {
  pair.handshakes.cb(() => {});
  pair[side === 'client' ? 'server' : 'client'].pushWrite(line(), 'for trusted eyes only');
  const error = await fails(() => pair[side].read(line()), 'EPROTO', what);
  ensure(error.fatal && error.cause, `${what}: the error must be fatal, and have the library's as its cause`);
}

/** Only a side with `requireCloseNotify` can tell that close_notify came, and only one without it can go the direct way. */
const STRICT_SIDES = ['client', 'server'] as const;

/** The client has sent a request and close_notify, and the server has read both. */
async function afterQuestion({ start }: Setting, strict: 'client' | 'server'): Promise<SecurePair> {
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
    await converse(pair);
  }),

  tlsCheck('bulk data crosses both ways at once, with records cut anywhere', async ({ footing, start }) => {
    const inMemory = footing === layered;
    const { client, server, handshakes } = await start(inMemory ? { streams: socketPair({ capacity: 1021 }) } : {});
    const sent = noise(inMemory ? 100_000 : 2_000_000);
    for (const handle of [client, server]) handle.pushWrite(sent);
    const [, ...received] = await all([handshakes, client.read(chunk(sent.length)), server.read(chunk(sent.length))]);
    for (const bytes of received) equalBytes(bytes, sent, 'what arrived');
  }),

  tlsCheck('a client verifies the chain and the name', async ({ start }) => {
    const stranger = await certificate('localhost');
    const cases: [string, TlsOptions][] = [
      ['an authority that the host does not know', { ca: undefined }],
      ['another authority than `ca`', { ca: stranger.cert }],
      ['another name', { peerName: 'elsewhere.test' }],
      ['an address that the certificate does not list', { peerName: '127.0.0.1' }],
    ];
    for (const [what, client] of cases) await refuses(await start({ client }), 'client', what);
    const trusting = await start({ client: { ca: undefined, peerName: undefined, verify: false } });
    await trusting.handshakes;
  }),

  tlsCheck('a server with verify demands a certificate that it trusts', async ({ start }) => {
    const [member, stranger] = [await certificate('member'), await certificate('stranger')];
    const server = { verify: true, ca: member.cert };
    await refuses(await start({ server }), 'server', 'a client with no certificate');
    const unknown = { cert: stranger.cert, key: stranger.key };
    await refuses(await start({ server, client: unknown }), 'server', 'an unknown client');
    // `cert` may hold the key too.
    const [, info] = await (await start({ server, client: { cert: member.key + member.cert } })).handshakes;
    equalBytes(info.peerCertificate ?? new Uint8Array(), member.der, "the client's certificate");
  }),

  tlsCheck('a peer that speaks something else is EPROTO', async ({ trial, footing, identity: { cert, key } }) => {
    const [peer, stream] = await footing.open(trial);
    const handshake = trial.handle({ stream }).startTls('accept', { cert, key, ...footing.options });
    await writeAll(peer, 'GET / HTTP/1.0\r\n\r\n');
    await fails(() => handshake, 'EPROTO', 'a handshake with plain text');
  }),

  tlsCheck('pushShutdown and close send close_notify, which is the end of the stream', async (setting) => {
    for (const strict of STRICT_SIDES) {
      const { client, server } = await afterQuestion(setting, strict);
      const [answer] = await all([client.read(rest()), server.close()]);
      equal(answer.length, 0, 'the bytes before the end');
    }
  }),

  tlsCheck("a write after the peer's close_notify arrives or fails, and is never lost in silence", async (setting) => {
    for (const strict of STRICT_SIDES) {
      // Some TLS libraries answer close_notify at once, as TLS 1.2 asks, and cannot be told not to.
      const { client, server } = await afterQuestion(setting, strict);
      server.pushWrite('answer');
      const [answer, closed] = await Promise.allSettled([client.read(rest()), server.close()]);
      if (closed.status === 'fulfilled')
        equal(answer.status === 'fulfilled' && decode(answer.value), 'answer', 'the reply');
    }
  }),

  tlsCheck('requireCloseNotify tells a cut connection from an end', async ({ trial, footing, start }) => {
    for (const requireCloseNotify of [false, true]) {
      const streams = await footing.open(trial);
      const pair = await start({ streams, server: { requireCloseNotify } });
      await converse(pair);
      streams[0].shutdown();
      const end = pair.server.read(rest());
      if (requireCloseNotify) await fails(() => end, 'EPROTO', 'an end without close_notify');
      else equal((await end).length, 0, 'the bytes before the end');
    }
  }),

  tlsCheck(
    'a stream goes from plain text to TLS and back',
    async ({ trial, identity: { cert, key } }) => {
      const [near, far] = memoryPair(trial);
      const client = trial.handle({ stream: near });
      const server = trial.handle({ stream: far });
      client.pushWrite(line(), 'STARTTLS');
      const started = client.startTls('connect', { ca: cert, peerName: 'localhost' });
      equal(await server.read(line()), 'STARTTLS', 'the plain text before the handshake');
      await all([started, server.startTls('accept', { cert, key })]);
      await converse({ client, server });
      const stopped = all([client.stopTls(), server.stopTls()]);
      // This follows close_notify closely, and must not be lost with it.
      client.pushWrite(line(), 'plain again');
      await stopped;
      equal(await server.read(line()), 'plain again', 'the plain text after close_notify');
    },
    [layered],
  ),

  tlsCheck('queued plain text goes ahead of the handshake, and unread bytes into it', async (setting) => {
    const {
      trial,
      footing,
      identity: { cert, key },
    } = setting;
    const [near, far] = await footing.open(trial);
    const [client, server] = [trial.handle({ stream: near }), trial.handle({ stream: far })];
    client.pushWrite(line(), 'STARTTLS');
    const started = client.startTls('connect', { ca: cert, peerName: 'localhost', ...footing.options });
    equal(await server.read(line()), 'STARTTLS', 'the plain text before the handshake');
    server.tlsAutostart({ cert, key, ...footing.options });
    await Promise.all([started, converse({ client, server })]);
  }),

  footings.map(({ name, options }) =>
    check(`${name}: over TCP, the name to check is the host connected to`, ['tls', 'tcp'], async (trial) => {
      const { cert, key } = await certificate('anyevent.test', '127.0.0.1');
      const accepted = condvar<SecurePair['server']>();
      const { address } = trial.own(
        await tcpServer({}, (stream) =>
          accepted.send(trial.handle({ stream, tls: 'accept', tlsOptions: { cert, key, ...options } })),
        ),
      );
      const client = trial.handle({ connect: address, tls: 'connect', tlsOptions: { ca: cert, ...options } });
      await converse({ client, server: await accepted });
      ensure(client.tls, 'the handle reports no TLS');
    }),
  ),
].flat();
