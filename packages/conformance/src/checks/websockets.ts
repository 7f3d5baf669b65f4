import {
  type ByteStream,
  type Capability,
  condvar,
  line,
  type Server,
  tcpServer,
  wsConnect,
  wsServer,
} from '@anyevent/core';
import { ensure, equal, fails } from '../harness/assert.js';
import { decode, encode } from '../harness/bytes.js';
import { type Check, check } from '../harness/check.js';
import type { CheckContext } from '../harness/context.js';
import { readAll, readText, writeAll } from '../harness/waiting.js';
import { certificate } from '../peers/certificate.js';
import { OPCODE, type RawPeer, rawClient, rawServer } from '../peers/raw-websocket.js';
import { securePair } from '../peers/secure-pair.js';
import { closedAddress, connected, wsPair } from '../peers/transports.js';

const SERVER: Capability[] = ['ws-server', 'tcp'];
const CLIENT: Capability[] = ['ws-client', 'tcp'];

type Ends = [stream: ByteStream, peer: RawPeer];

async function serve(ctx: CheckContext, options: Parameters<typeof wsServer>[0] = {}): Promise<Server> {
  return ctx.own(await wsServer(options, (stream) => ctx.own(stream)));
}

async function serverEnds(ctx: CheckContext): Promise<Ends> {
  const accepted = condvar<ByteStream>();
  const peer = await rawClient(ctx, ctx.own(await wsServer({}, (stream) => accepted.send(ctx.own(stream)))));
  return [await accepted, peer];
}

async function clientEnds(ctx: CheckContext, target = '/', protocols: string[] = []): Promise<Ends> {
  const accepted = condvar<ByteStream>();
  const { address } = ctx.own(await tcpServer({}, (stream) => accepted.send(stream)));
  const connecting = wsConnect(`ws://127.0.0.1:${address.port}${target}`, { protocols });
  const peer = await rawServer(ctx, await accepted, protocols[0] ? { 'Sec-WebSocket-Protocol': protocols[0] } : {});
  return [ctx.own(await connecting), peer];
}

const EITHER_SIDE: Record<string, (stream: ByteStream, peer: RawPeer) => Promise<void>> = {
  async 'writes binary messages, and reads text ones as their bytes'(stream, peer): Promise<void> {
    peer.send(OPCODE.text, 'té');
    peer.send(OPCODE.binary, '');
    peer.send(OPCODE.binary, 'in ', false);
    peer.send(OPCODE.continuation, 'parts');
    equal(await readText(stream, encode('téin parts').length), 'téin parts', 'what was read');
    await writeAll(stream, 'x');
    const { opcode, payload } = await peer.receive();
    equal([opcode, decode(payload)], [OPCODE.binary, 'x'], 'the opcode and payload that were written');
  },

  async 'takes a message in more fragments than it has bytes'(stream, peer): Promise<void> {
    const text = 'fragments '.repeat(2000);
    peer.send(OPCODE.binary, '', false);
    for (const letter of text) peer.send(OPCODE.continuation, letter, false);
    peer.send(OPCODE.continuation, '');
    ensure((await readText(stream, text.length)) === text, 'the message has changed');
  },

  async 'shutdown closes the connection once all was sent'(stream, peer): Promise<void> {
    await writeAll(stream, 'x');
    stream.shutdown();
    const [first, second] = [await peer.receive(), await peer.receive()];
    equal([first.opcode, second.opcode], [OPCODE.binary, OPCODE.close], 'the opcodes');
    peer.send(OPCODE.close, '');
    peer.handle.pushShutdown();
    equal(await readText(stream), '', 'what came before the end');
  },

  async "the peer's close is the end of the stream, after its last message"(stream, peer): Promise<void> {
    peer.send(OPCODE.binary, 'last');
    peer.send(OPCODE.close, '');
    peer.handle.pushShutdown();
    equal(await readText(stream), 'last', 'what came before the end');
  },

  async 'a broken frame ends that stream, and not the process'(stream, peer): Promise<void> {
    const reservedOpcode = 3;
    peer.send(reservedOpcode, 'bad');
    peer.handle.pushShutdown();
    equal((await readAll(stream).catch(() => [])).length, 0, 'the bytes read from a broken frame');
  },
};

export const webSocketChecks: Check[] = [
  ...Object.entries(EITHER_SIDE).flatMap(([rule, body]) => [
    check(`wsServer: ${rule}`, SERVER, async (ctx) => body(...(await serverEnds(ctx)))),
    check(`wsConnect: ${rule}`, CLIENT, async (ctx) => body(...(await clientEnds(ctx)))),
  ]),

  check('wsServer: by default it lets in no Origin and its own, and refuses another', SERVER, async (ctx) => {
    const server = await serve(ctx);
    const status = async (headers = {}): Promise<number> => (await rawClient(ctx, server, headers)).status;
    equal(await status(), 101, 'with no Origin');
    equal(await status({ Origin: `http://127.0.0.1:${server.address.port}` }), 101, 'with its own Origin');
    equal(await status({ Origin: 'http://elsewhere.test' }), 403, 'with another Origin');
  }),

  check('wsServer: origins, pathname and protocols decide who is let in', SERVER, async (ctx) => {
    const server = await serve(ctx, { origins: ['https://friend.test'], pathname: '/chat', protocols: ['two'] });
    const friend = { Origin: 'https://friend.test', 'Sec-WebSocket-Protocol': 'one, two' };
    const { status, head } = await rawClient(ctx, server, friend, '/chat?room=1');
    equal([status, head.headers['sec-websocket-protocol']], [101, 'two'], 'the status and subprotocol');
    equal((await rawClient(ctx, server, friend, '/other')).status, 404, 'with another path');
    const foe = { ...friend, Origin: 'https://foe.test' };
    equal((await rawClient(ctx, server, foe, '/chat')).status, 403, 'with another Origin');
  }),

  check('wsServer: a pathname matches as a client encodes it', SERVER, async (ctx) => {
    const server = await serve(ctx, { pathname: '/café au lait' });
    equal((await rawClient(ctx, server, {}, '/caf%C3%A9%20au%20lait')).status, 101, 'the status');
  }),

  check('wsServer: it refuses another protocol, and a version that it does not speak', SERVER, async (ctx) => {
    const server = await serve(ctx);
    equal((await rawClient(ctx, server, { Upgrade: 'h2c' })).status, 400, 'with another Upgrade');
    equal((await rawClient(ctx, server, { 'Sec-WebSocket-Version': '7' })).status, 400, 'with version 7');
  }),

  check('wsServer: the streams of a stopped server do not keep its port taken', SERVER, async (ctx) => {
    const first = await serve(ctx);
    await rawClient(ctx, first);
    first.stop();
    equal((await serve(ctx, first.address)).address, first.address, 'the address of the next server');
  }),

  check(
    'wsServer: a port in use is EADDRINUSE, and is free as soon as its server stops',
    ['ws-server'],
    async (ctx) => {
      const first = await serve(ctx);
      await fails(() => serve(ctx, first.address), 'EADDRINUSE', 'listening on a port in use');
      first.stop();
      equal((await serve(ctx, first.address)).address, first.address, 'the address of the next server');
    },
  ),

  check('wsConnect: it asks for the path and the subprotocols', CLIENT, async (ctx) => {
    const [, { head }] = await clientEnds(ctx, '/chat?room=1', ['one', 'two']);
    equal(head.start, 'GET /chat?room=1 HTTP/1.1', 'the request line');
    equal(head.headers['sec-websocket-protocol']?.split(/, */), ['one', 'two'], 'the subprotocols');
  }),

  check('wsConnect: a refusal, a wrong answer and silence each fail the Future', CLIENT, async (ctx) => {
    const url = (port: number): string => `ws://127.0.0.1:${port}/`;
    const { port } = await closedAddress();
    await fails(() => wsConnect(url(port)), 'ECONNREFUSED', 'connecting to a stopped server');
    const refuse = (stream: ByteStream): unknown =>
      writeAll(ctx.own(stream), 'HTTP/1.1 403 No\r\nContent-Length: 0\r\n\r\n');
    const refuser = ctx.own(await tcpServer({}, refuse));
    await fails(() => wsConnect(url(refuser.address.port)), [], 'connecting to a server that answers 403');
    const silent = ctx.own(await tcpServer({}, (stream) => ctx.own(stream)));
    await fails(
      () => wsConnect(url(silent.address.port), { connectTimeout: 30 }),
      'ETIMEDOUT',
      'connecting to a silent server',
    );
  }),

  check("wsConnect: TLS inside the stream checks the URL's host", ['ws-client', 'ws-server', 'tls'], async (ctx) => {
    const streams = await wsPair(ctx);
    const identity = await certificate('anyevent.test', '127.0.0.1');
    const { client, server, handshakes } = securePair(ctx, identity, { streams, client: { peerName: undefined } });
    await handshakes;
    client.pushWrite('secret\n');
    equal(await server.read(line()), 'secret', 'what arrived');
  }),

  check('wsConnect: wss works, and verifies the server', ['ws-client', 'ws-server', 'tls'], async (ctx) => {
    const { cert, key } = await certificate('anyevent.test', '127.0.0.1');
    const url = ({ address }: Server): string => `wss://127.0.0.1:${address.port}/`;
    const [client, server] = await connected(
      ctx,
      (accept) => wsServer({ tlsOptions: { cert, key } }, accept),
      (listener) => wsConnect(url(listener), { tlsOptions: { ca: cert } }),
    );
    await writeAll(client, 'secret');
    equal(await readText(server, 6), 'secret', 'what arrived');
    const untrusted = await serve(ctx, { tlsOptions: { cert, key } });
    await fails(
      async () => ctx.own(await wsConnect(url(untrusted))),
      [],
      'connecting to a server with an untrusted certificate',
    );
  }),
];
