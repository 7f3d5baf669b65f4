import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { readdirSync } from 'node:fs';
import { createRequire } from 'node:module';
import net from 'node:net';
import { nodeBackend } from '@anyevent/backend-node';
import { uwsBackend } from '@anyevent/backend-uws';
import { channel, currentBackend, Handle, line, sleep, withBackend, wsServer } from '@anyevent/core';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { testOn } from '../../../test/support/backends.ts';
import { certificate } from '../../../test/support/certificate.ts';
import { program, scratchFolder, start } from '../../../test/support/program.ts';
import { uwsMissing } from '../../../test/support/uws.ts';
import { checkServers, checkStreams } from '../../../test/support/websocket-checks.ts';
import { acceptedPair, dial, eventually, readAll, serve, writeAll } from '../../../test/support/websockets.ts';

const testOnUws = testOn(uwsBackend);
const MIB = 1024 * 1024;

/** Returns once the server has taken in all that `peer` has sent. */
const delivered = (peer) => Promise.all([once(peer, 'pong'), peer.ping()]);

describe.skipIf(uwsMissing)('the uws backend', () => {
  describe('an accepted stream', () => checkStreams(testOnUws, acceptedPair));
  describe('wsServer', () => checkServers(testOnUws));

  testOnUws('does not take an answer for sent that uWS holds back after its callback', async () => {
    const { stream, peer } = await acceptedPair();
    const handle = new Handle({ stream, onError() {} });
    const answered = channel(1);
    handle.readEach(line(), () => answered.trySend(handle.pushWrite(new Uint8Array(12_000))));
    peer.pause();
    for (let tries = 0; tries < 5000 && stream.link.socket.getBufferedAmount() === 0; tries++) {
      peer.send('\n');
      await answered.next();
      await sleep(0);
    }
    const closing = handle.close();
    await sleep(1);
    peer.terminate();
    await expect(closing).rejects.toMatchObject({ code: 'ECONNRESET' });
  });

  const LINE = Buffer.of(0x82, 0x81, 0, 0, 0, 0, 0x0a);
  const BAD_FRAME = Buffer.of(0x8f, 0x80, 0, 0, 0, 0);
  const CLOSE_FRAME = Buffer.of(0x88, 0x80, 0, 0, 0, 0);

  /** Answers a line inside uWS's callback for it, with `rest` in the same batch. Gives what `close()` and the peer say. */
  async function answerCorked(rest, beforeAnswer = (_peer) => {}) {
    const { stream, peer } = await acceptedPair();
    const handle = new Handle({ stream, onError() {} });
    const outcome = new Promise((resolve) => {
      handle.pushRead(line(), () => {
        beforeAnswer(peer);
        handle.pushWrite('answer');
        resolve(handle.close());
      });
    });
    peer.tcp.write(Buffer.concat([LINE, ...rest]));
    const error = await outcome.catch(({ code }) => code);
    await peer.closed;
    return { error, arrived: String(peer.bytes()) };
  }

  testOnUws('reports an answer as lost if its peer has gone before uWS lets it out', async () => {
    expect(await answerCorked([], (peer) => peer.tcp.resetAndDestroy())).toEqual({ error: 'ECONNRESET', arrived: '' });
  });

  testOnUws('reports an answer as lost that uWS drops as it cuts the connection', async () => {
    expect(await answerCorked([BAD_FRAME])).toEqual({ error: 'EPROTO', arrived: '' });
  });

  testOnUws('loses no answer to a close frame in the same batch', async () => {
    expect(await answerCorked([CLOSE_FRAME])).toEqual({ error: undefined, arrived: 'answer' });
  });

  testOnUws('has the capabilities of the node backend', () => {
    expect(currentBackend()).toMatchObject({ name: 'uws', capabilities: nodeBackend().capabilities });
  });

  test('serves ws: and wss: from the module that it is given, and leaves no key on disk', async () => {
    const real = createRequire(import.meta.url)('uWebSockets.js');
    const uws = { ...real, us_socket_local_port: vi.fn(real.us_socket_local_port) };
    const folder = scratchFolder();
    vi.stubEnv('TMPDIR', folder);
    onTestFinished(() => vi.unstubAllEnvs());
    const { key, cert } = certificate();
    await withBackend(uwsBackend({ uws }), async () => {
      for (const options of [{}, { tlsOptions: { key, cert } }, { tlsOptions: { cert: `\ufeff${key}${cert}` } }]) {
        const { server } = await serve(options);
        expect(uws.us_socket_local_port).toHaveLastReturnedWith(server.address.port);
      }
    });
    expect(readdirSync(folder)).toEqual([]);
  });

  testOnUws('serves a renewed certificate itself, and takes the port back from Node when it can', async () => {
    const tlsOptions = certificate();
    const ports = [];
    const server = await wsServer({ tlsOptions }, (stream) => stream.close(void ports.push(stream.remoteAddress.port)));
    for (const change of [certificate(), { minVersion: 'TLSv1.3' }, { minVersion: undefined }]) {
      Object.assign(tlsOptions, change);
      await (await dial(`wss://127.0.0.1:${server.address.port}`, { ca: tlsOptions.cert })).closed;
    }
    server.stop();
    // This release of uWS does not tell the peer's port.
    expect(ports.map((port) => (port === 0 ? 'uws' : 'node'))).toEqual(['uws', 'node', 'uws']);
  });

  testOnUws('keeps the bytes of messages after uWS has detached their buffers', async () => {
    const { stream, peer } = await acceptedPair();
    const messages = [1, 100, 20_000, 70_000, 3, 65_536, 7].map((size) => randomBytes(size));
    for (const message of messages) peer.send(message);
    peer.close();
    await peer.closed;
    expect((await readAll(stream)).bytes.equals(Buffer.concat(messages))).toBe(true);
    stream.close();
  });

  testOnUws('keeps the order of tiny messages that wait for a stalled reader', async () => {
    const { stream, peer } = await acceptedPair();
    const bytes = randomBytes(200_000);
    for (let offset = 0; offset < bytes.length; offset += 10) peer.send(bytes.subarray(offset, offset + 10));
    await delivered(peer);
    expect((await readAll(stream, bytes.length)).bytes.equals(bytes)).toBe(true);
    stream.close();
  });

  testOnUws('fails with ENOSPC when 64 MiB are unread, after giving all of those', async () => {
    const { stream, peer } = await acceptedPair();
    const block = randomBytes(MIB);
    for (let count = 0; count < 66; count++) peer.send(block);
    await peer.closed;
    const { bytes, error } = await readAll(stream);
    expect(bytes.equals(Buffer.concat(Array(64).fill(block)))).toBe(true);
    expect(error.code).toBe('ENOSPC');
    stream.close();
  });

  testOnUws('cuts off a peer that pings and never reads', async () => {
    const { stream, peer } = await acceptedPair();
    peer.pause();
    const ping = Buffer.concat([Buffer.from([0x89, 0x80 | 125, 0, 0, 0, 0]), Buffer.alloc(125)]);
    peer.tcp.write(Buffer.alloc(ping.length * 200_000, ping));
    expect((await readAll(stream)).error.code).toBe('ECONNRESET');
    stream.close();
  });

  testOnUws('closes on a peer that answers no ping', async () => {
    const { stream, peer } = await acceptedPair({}, { autoPong: false });
    stream.write(Buffer.from('bye'));
    stream.shutdown();
    expect([await peer.closed, String(peer.bytes())]).toEqual([1000, 'bye']);
    stream.close();
  });

  test('lets no timeout of uWS cut a quiet peer, or the tail of a slow reader', async () => {
    const real = createRequire(import.meta.url)('uWebSockets.js');
    // The default idle timeout is two minutes. With 8 s, the shortest, as the default, the test can wait for it.
    const App = () => {
      const app = real.App();
      const ws = app.ws.bind(app);
      return Object.assign(app, { ws: (path, behavior) => ws(path, { idleTimeout: 8, ...behavior }) });
    };
    await withBackend(uwsBackend({ uws: { ...real, App } }), async () => {
      const [quiet, slow] = [await acceptedPair({}, { autoPong: false }), await acceptedPair()];
      const tail = randomBytes(MIB);
      slow.peer.pause();
      await writeAll(slow.stream, tail);
      slow.stream.close();
      await sleep(9000);
      for (const { peer } of [quiet, slow]) peer.send('late');
      slow.peer.resume();
      expect([await slow.peer.closed, slow.peer.bytes().equals(tail)]).toEqual([1000, true]);
      expect(await readAll(quiet.stream, 4)).toEqual({ bytes: Buffer.from('late') });
    });
  });

  test('answers 500 when the upgrade handler throws, and goes on', async () => {
    const { printed } = program(
      `const protocols = ['v1'];
      const server = await ae.wsServer({ protocols }, () => {});
      protocols.find = () => { delete protocols.find; throw new Error('broken'); };
      console.log('port', server.address.port, 'open');`,
      { backend: 'uws' },
    );
    const url = `ws://127.0.0.1:${(await printed(/port (\d+) open/))[1]}/`;
    await expect(dial(url)).rejects.toThrow(/500/);
    await printed(/upgrade failed: Error: broken/);
    expect((await dial(url, ['v1'])).protocol).toBe('v1');
  });

  testOnUws('drops half-made connections once it is stopped and its streams are closed', async () => {
    const { server, accepted, url } = await serve();
    const halfMade = net.connect(server.address.port, '127.0.0.1').on('error', () => {});
    halfMade.resume().write('GET / HT');
    const peer = await dial(url);
    server.stop();
    await delivered(peer);
    (await accepted).close();
    expect(await peer.closed).toBe(1000);
    await eventually(() => expect(halfMade.destroyed).toBe(true));
  });

  test('turns connections away while descriptors have run out, without spinning, and then recovers', async () => {
    const source = `
      import { closeSync, openSync } from 'node:fs';
      import { once } from 'node:events';
      import { sleep, wsServer } from '@anyevent/core';
      const server = await wsServer({}, (stream) => stream.close());
      const told = () => once(process.stdin, 'data');
      const [held, turnedAway] = [[], told()];
      console.log('started');
      try { for (;;) held.push(openSync('/dev/null')); } catch {}
      console.log('port', server.address.port, 'full');
      await turnedAway;
      const before = performance.eventLoopUtilization();
      // The wait is long, because time in which the process has lost the CPU may not count as idle.
      await sleep(3000);
      const { idle } = performance.eventLoopUtilization(before);
      for (const fd of held) closeSync(fd);
      console.log('idle', idle, 'ms');`;
    const command = ['-c', 'ulimit -n 100 && exec "$@"', 'sh', process.execPath, '--input-type=module', '-e', source];
    const { child, printed } = start('sh', command, { env: { ANYEVENT_BACKEND: 'uws' } });
    const url = `ws://127.0.0.1:${(await printed(/port (\d+) full/))[1]}/`;
    await expect(dial(url)).rejects.toMatchObject({ code: expect.stringMatching(/^(ECONNRESET|ECONNREFUSED|EPIPE)$/) });
    child.stdin.write('go on');
    expect(Number((await printed(/idle (\S+) ms/))[1])).toBeGreaterThan(1000);
    expect(await (await dial(url)).closed).toBe(1000);
  });

  test('is chosen by /register, and lets the process end once all is closed', async () => {
    const { done } = program(
      `await import('@anyevent/backend-uws/register');
      const server = await ae.wsServer({}, (stream) => { stream.close(); server.stop(); });
      await ae.wsConnect('ws://127.0.0.1:' + server.address.port);
      console.log(ae.currentBackend().name);`,
      { backend: '' },
    );
    expect(await done).toMatchObject({ code: 0, stdout: 'uws\n', stderr: '' });
  });
});
