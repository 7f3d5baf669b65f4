// A MessageSocket follows the same rules, whether a server accepted it or a client made it.
import {
  type Capability,
  condvar,
  httpServer,
  type MessageSocket,
  sleep,
  tcpServer,
  type WebSocketSettings,
  webSocket,
  wsConnect,
} from '@anyevent/core';
import { ensure, equal, equalBytes, fails } from '../harness/assert.js';
import { decode, encode, join, testBytes, u16 } from '../harness/bytes.js';
import { type Check, check } from '../harness/check.js';
import type { CheckContext } from '../harness/context.js';
import { waitUntilStable } from '../harness/waiting.js';
import { HTTP, MIB, serve } from '../peers/raw-http.js';
import { OPCODE, type RawPeer, rawClient, rawServer } from '../peers/raw-websocket.js';

const CLIENT: Capability[] = ['ws-messages', 'tcp'];
const BOTH: Capability[] = ['http-server', 'ws-messages'];

type Open = (settings?: WebSocketSettings) => Promise<[MessageSocket, RawPeer]>;

function owned(ctx: CheckContext, socket: MessageSocket): MessageSocket {
  ctx.defer(() => socket.destroy());
  return socket;
}

async function accepted(ctx: CheckContext, settings: WebSocketSettings = {}): ReturnType<Open> {
  const socket = condvar<MessageSocket>();
  const server = await serve(ctx, { webSocket: settings }, () => ({ webSocket: (opened) => socket.send(opened) }));
  return Promise.all([socket, rawClient(ctx, server)]);
}

async function connected(
  ctx: CheckContext,
  options: Parameters<typeof webSocket>[1] = {},
  answer: Record<string, string> = {},
): ReturnType<Open> {
  const peer = condvar<RawPeer>();
  const server = ctx.own(await tcpServer({}, async (stream) => peer.send(await rawServer(ctx, stream, answer))));
  return [owned(ctx, await webSocket(`ws://127.0.0.1:${server.address.port}/`, options)), await peer];
}

/** Returns a client socket and the server's end of it. */
async function pair(ctx: CheckContext, settings: WebSocketSettings = {}): Promise<[MessageSocket, MessageSocket]> {
  const far = condvar<MessageSocket>();
  const server = await serve(ctx, { webSocket: settings }, () => ({ webSocket: (opened) => far.send(opened) }));
  return [owned(ctx, await webSocket(`ws://127.0.0.1:${server.address.port}/`, settings)), await far];
}

/** Answers a close frame, and returns its code and reason. */
async function answerClose(peer: RawPeer): Promise<[number, string]> {
  const { opcode, payload } = await peer.receive();
  equal(opcode, OPCODE.close, "the frame's opcode");
  peer.send(OPCODE.close, payload);
  peer.handle.pushShutdown();
  return [((payload[0] ?? 0) << 8) | (payload[1] ?? 0), decode(payload.subarray(2))];
}

const RULES: Record<string, (open: Open) => Promise<void>> = {
  async 'messages keep their bounds and their kind, and are kept until they are read'(open): Promise<void> {
    const [socket, peer] = await open();
    peer.send(OPCODE.text, '');
    peer.send(OPCODE.text, '\ufeffgrü', false);
    peer.send(OPCODE.continuation, 'ß');
    peer.send(OPCODE.binary, 'one');
    peer.send(OPCODE.binary, 'two');
    await sleep(20);
    const got = [await socket.next(), await socket.next(), await socket.next(), await socket.next()];
    const shown = got.map(({ value }) => (typeof value === 'string' ? value : [decode(value as Uint8Array)]));
    equal(shown, ['', '\ufeffgrüß', ['one'], ['two']], 'the messages read');
    for (const { value = '' } of got) socket.send(value);
    for (const { value = '' } of got) {
      const { opcode, payload } = await peer.receive();
      equal(opcode, typeof value === 'string' ? OPCODE.text : OPCODE.binary, 'the kind of a message sent');
      equalBytes(payload, typeof value === 'string' ? encode(value) : value, 'a message sent');
    }
  },

  async 'close follows all that was sent, with any code that is allowed'(open): Promise<void> {
    for (const code of [1000, 1014, 3000, 4999]) {
      const [socket, peer] = await open();
      socket.send('last');
      const closing = socket.close(code, 'tschüß');
      equal(socket.send('late'), false, 'send() after close()');
      equal(decode((await peer.receive()).payload), 'last', 'the last message');
      equal(await answerClose(peer), [code, 'tschüß'], 'the close frame');
      await closing;
      equal(await socket.closed, { code, reason: 'tschüß' }, 'closed');
    }
  },

  async "messages come before the peer's close frame, which closed gives"(open): Promise<void> {
    const frames = [
      [join([u16(4001), encode('done')]), { code: 4001, reason: 'done' }],
      [new Uint8Array(0), { code: 1005, reason: '' }],
    ] as const;
    for (const [payload, closure] of frames) {
      const [socket, peer] = await open();
      peer.send(OPCODE.text, 'last');
      peer.send(OPCODE.close, payload);
      equal((await peer.receive()).opcode, OPCODE.close, 'the answer');
      peer.handle.pushShutdown();
      equal(await socket.closed, closure, 'closed');
      equal([await socket.next(), await socket.next()], [{ value: 'last', done: false }, { done: true }], 'the reads');
    }
  },

  async 'a cut is 1006, and fails a read after what had come'(open): Promise<void> {
    const [socket, peer] = await open();
    peer.send(OPCODE.text, 'last');
    peer.handle.pushShutdown();
    const { code, error } = await socket.closed;
    equal([code, error?.code, (await socket.next()).value], [1006, 'ECONNRESET', 'last'], 'closed, and the message');
    await fails(() => socket.next(), 'ECONNRESET', 'the next read');
  },

  async 'a message over maxMessageSize closes with 1009'(open): Promise<void> {
    const [socket, peer] = await open({ maxMessageSize: 10 });
    peer.send(OPCODE.text, 'ü'.repeat(5));
    peer.send(OPCODE.text, `${'ü'.repeat(5)}!`);
    equal((await answerClose(peer))[0], 1009, 'the code sent');
    equal((await socket.closed).code, 1009, 'the code of closed');
    equal([(await socket.next()).value, (await socket.next()).done], ['ü'.repeat(5), true], 'the reads');
  },

  async 'a peer that reads nothing makes send false, and is cut at maxWriteBuffer'(open): Promise<void> {
    const [socket] = await open({ maxWriteBuffer: 4 * MIB });
    const block = new Uint8Array(MIB);
    let isFull = false;
    for (let count = 0; count < 100 && !socket.closed.ready; count++, await sleep(0)) isFull = !socket.send(block);
    ensure(isFull, 'send() still gave true');
    const { code, error } = await socket.closed;
    equal([code, error?.code], [1006, 'ENOSPC'], 'closed');
  },

  async 'heartbeat keeps a peer that answers, and cuts one that does not'(open): Promise<void> {
    const [[kept, peer], [silent]] = [await open({ heartbeat: 600 }), await open({ heartbeat: 750 })];
    const answering = peer.receive().catch(() => {});
    const { code, error } = await silent.closed;
    equal([code, error?.code], [1006, 'ETIMEDOUT'], 'closed, with a silent peer');
    ensure(kept.send('still here'), 'a peer that answered its pings was disconnected');
    await answering;
  },
};

export const messageChecks: Check[] = [
  ...Object.entries(RULES).flatMap(([rule, body]) => [
    check(`accepted socket: ${rule}`, HTTP, (ctx) => body((settings) => accepted(ctx, settings))),
    check(`webSocket: ${rule}`, CLIENT, (ctx) => body((settings) => connected(ctx, settings))),
  ]),

  check('webSocket: sends its headers and protocols, and tells the one chosen', CLIENT, async (ctx) => {
    const options = { protocols: ['a', 'b'], headers: { Authorization: 'yes' } };
    const [socket, { head }] = await connected(ctx, options, { 'Sec-WebSocket-Protocol': 'b' });
    const offered = head.headers['sec-websocket-protocol']?.replaceAll(' ', '');
    equal([head.headers.authorization, offered, socket.protocol], ['yes', 'a,b', 'b'], 'the handshake');
  }),

  check('webSocket: a refusal is EPROTO', BOTH, async (ctx) => {
    const { address } = await serve(ctx, {}, () => ({ status: 401 }));
    await fails(() => webSocket(`ws://127.0.0.1:${address.port}/`), 'EPROTO', 'a refused client');
  }),

  check('webSocket: the error for a refusal has its status and headers', [...BOTH, 'ws-client'], async (ctx) => {
    const { address } = await serve(ctx, {}, () => ({ status: 401, headers: { 'WWW-Authenticate': 'Bearer' } }));
    for (const connect of [webSocket, wsConnect]) {
      const error = await fails(() => connect(`ws://127.0.0.1:${address.port}/`), 'EPROTO', 'a refused client');
      const { status, headers } = error as { status?: number; headers?: Record<string, string> };
      equal([status, headers?.['www-authenticate']], [401, 'Bearer'], `the response in the error of ${connect.name}`);
    }
  }),

  ...[false, true].map((compress) =>
    check(
      `messages: send copies, and queues when it gives false${compress ? ', compressed' : ''}`,
      BOTH,
      async (ctx) => {
        const [client, served] = await pair(ctx, { compress });
        const payload = testBytes(MIB / 4);
        for (const [from, to] of [
          [client, served],
          [served, client],
        ] as const) {
          const scratch = new Uint8Array(payload.length);
          for (let count = 0; count < 12; count++) {
            scratch.set(payload);
            from.send(scratch);
            scratch.fill(0);
          }
          const drained = from.drained();
          for (let count = 0; count < 12; count++)
            equalBytes((await to.next()).value as Uint8Array, payload, 'a message');
          await drained;
          equal(from.writeBuffered, 0, 'writeBuffered, once drained');
        }
      },
    ),
  ),

  check('messages: a reader that stalls holds its peer back, or else is failed with ENOSPC', BOTH, async (ctx) => {
    for (const direction of [0, 1]) {
      const ends = await pair(ctx);
      const [from, to] = (direction ? ends.reverse() : ends) as typeof ends;
      const block = new Uint8Array(MIB);
      let [sent, total] = [0, 80];
      const sending = (async (): Promise<void> => {
        for (; sent < total; sent++) if (!from.send(block)) await from.drained();
      })().catch(() => {});
      if ((await waitUntilStable(() => sent)) < 40) {
        total = sent + 2;
        for (let count = 0; count < total; count++)
          equal((await to.next()).value?.length, MIB, 'the size of a message');
      } else {
        equal((await to.closed).error?.code, 'ENOSPC', `the end of a reader that was ${sent} MiB behind`);
      }
      await sending;
    }
  }),

  check('blocking: a script serves a WebSocket and talks to it', [...BOTH, 'blocking'], (ctx) =>
    ctx.blocking(() => {
      const echo = (socket: MessageSocket): unknown => socket.readEach((message) => socket.send(message));
      const server = httpServer({}, function* () {
        yield* sleep(1);
        return { webSocket: echo };
      }).recv();
      const socket = webSocket(`ws://127.0.0.1:${server.address.port}/`).recv();
      socket.send('hello');
      equal(socket.next().recv().value, 'hello', 'the echo');
      server.close().recv();
      equal(socket.closed.recv().code, 1001, 'the close code');
    }),
  ),
];
