import { all, type ByteStream, type InetAddress, tcpConnect, tcpServer } from '@anyevent/core';
import { ensure, equal, fails, never, tolerating } from '../harness/assert.js';
import { type Check, check } from '../harness/check.js';
import { type KernelOptions, kernelOptions } from '../harness/socket-options.js';
import { readAll, readText, waitTurns, writeAll } from '../harness/waiting.js';
import { closedAddress, closeStream, connected, tcpPair } from '../peers/transports.js';

/** Checks one socket option on both ends: as the connection is made, and when a Handle changes it. */
function socketOptionCheck(option: keyof KernelOptions): Check {
  return check(`tcp: ${option} is set on the socket, where the host can show that`, ['tcp'], async (ctx) => {
    for (const value of [true, false]) {
      const [client, server] = await tcpPair(ctx, { [option]: value }, { [option]: value });
      const expectBoth = async (expected: boolean, when: string): Promise<void> => {
        // A backend may apply options in another thread. It has done so by the time that later bytes have crossed.
        await all([writeAll(client, 'x'), writeAll(server, 'x')]);
        await all([readText(server, 1), readText(client, 1)]);
        for (const [end, stream] of Object.entries({ client, server })) {
          const actual = kernelOptions(stream);
          if (actual) equal(actual[option], expected, `${option} of the ${end}'s socket ${when}`);
        }
      };
      await expectBoth(value, 'at the start');
      for (const stream of [client, server]) ctx.handle({ stream, [option]: !value });
      await expectBoth(!value, 'after a Handle has changed it');
    }
  });
}

export const tcpChecks: Check[] = [
  check('tcp: a server takes a free port on loopback, and both ends know their addresses', ['tcp'], async (ctx) => {
    let address!: InetAddress;
    const [client, server] = await connected(
      ctx,
      (accept) => tcpServer({}, accept),
      (listener) => {
        ({ address } = listener);
        return tcpConnect(address);
      },
    );
    ensure(address.host === '127.0.0.1' && address.port > 0, `the server is at ${address.host}:${address.port}`);
    equal(client.remoteAddress, address, "the client's remoteAddress");
    equal(server.localAddress, address, "the accepted stream's localAddress");
    ensure(client.localAddress, 'the client has no localAddress');
    equal(server.remoteAddress, client.localAddress, "the accepted stream's remoteAddress");
  }),

  check('tcp: socket options and a local address are accepted', ['tcp'], async (ctx) => {
    const options = { noDelay: false, keepAlive: true };
    const [client, server] = await tcpPair(ctx, { ...options, localAddress: '127.0.0.1' }, { ...options, backlog: 8 });
    await writeAll(client, 'x');
    equal(await readText(server, 1), 'x', 'what arrived');
  }),

  check('tcp: localAddress is the address that the peer sees', ['tcp'], (ctx) =>
    // Some systems have only 127.0.0.1. Their error also shows that the backend tried to bind.
    tolerating('EADDRNOTAVAIL', async () => {
      const [, server] = await tcpPair(ctx, { localAddress: '127.0.0.2' });
      equal((server.remoteAddress as InetAddress).host, '127.0.0.2', "the client's address");
    }),
  ),

  socketOptionCheck('noDelay'),
  socketOptionCheck('keepAlive'),

  check('tcp: many connections at once stay apart', ['tcp'], async (ctx) => {
    const echo = async (stream: ByteStream): Promise<void> => {
      await writeAll(ctx.own(stream), await readAll(stream));
      stream.close();
    };
    const { address } = ctx.own(await tcpServer({}, echo));
    const ask = async (text: string): Promise<string> => {
      const stream = ctx.own(await tcpConnect(address));
      await writeAll(stream, text);
      stream.shutdown();
      return readText(stream);
    };
    const texts = Array.from({ length: 30 }, (_, index) => `client ${index}`);
    equal(await Promise.all(texts.map(ask)), texts, 'the echoes');
  }),

  check('tcp: a refusal is ECONNREFUSED, and lists the attempt', ['tcp'], async () => {
    const address = await closedAddress();
    const { message } = await fails(() => tcpConnect(address), 'ECONNREFUSED', 'connecting to a stopped server');
    ensure(message.includes(`127.0.0.1:${address.port}`), `the error does not list the attempt: ${message}`);
  }),

  check('tcp: a port in use is EADDRINUSE, and is free as soon as its server stops', ['tcp'], async (ctx) => {
    const first = ctx.own(await tcpServer({}, closeStream));
    await fails(() => tcpServer(first.address, closeStream), 'EADDRINUSE', 'listening on a port in use');
    first.stop();
    const next = ctx.own(await tcpServer(first.address, closeStream));
    equal(next.address, first.address, 'the address of the next server');
  }),

  check('tcp: stopping a server leaves accepted streams open', ['tcp'], async (ctx) => {
    const [client, server] = await tcpPair(ctx);
    await waitTurns();
    await all([writeAll(client, 'ping'), writeAll(server, 'pong')]);
    equal(await all([readText(server, 4), readText(client, 4)]), ['ping', 'pong'], 'what arrived');
  }),

  check('tcp: a stopped server accepts nothing more, and drops whoever waited', ['tcp'], async (ctx) => {
    const server = await tcpServer({}, (stream) => {
      accepted++;
      stream.close();
      server.stop();
    });
    let accepted = 0;
    const visit = async (): Promise<unknown> => readAll(ctx.own(await tcpConnect(server.address)));
    await Promise.allSettled([visit(), visit(), visit()]);
    equal(accepted, 1, 'the calls of onAccept');
  }),

  check('tcp: an abort fails a connect or a listen with its reason', ['tcp'], async (ctx) => {
    const { address } = ctx.own(await tcpServer({}, closeStream));
    const controller = new AbortController();
    const { signal } = controller;
    const attempts = [tcpConnect(address, { signal }), tcpServer({ signal }, never('an aborted server accepted'))];
    controller.abort(Object.assign(new Error('aborted on purpose'), { code: 'EPURPOSE' }));
    for (const attempt of attempts) await fails(() => attempt, 'EPURPOSE', 'an aborted operation');
    // Whatever the backend still reports for them has to be harmless.
    await readAll(ctx.own(await tcpConnect(address)));
  }),

  check('tcp: host names are looked up', ['tcp', 'dns'], async (ctx) => {
    const [client, server] = await connected(
      ctx,
      (accept) => tcpServer({ host: 'localhost' }, accept),
      ({ address }) => tcpConnect(`localhost:${address.port}`),
    );
    equal(client.remoteAddress, server.localAddress, 'the address that was reached');
  }),
];
