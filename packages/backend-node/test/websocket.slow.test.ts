import { once } from 'node:events';
import http from 'node:http';
import https from 'node:https';
import net from 'node:net';
import { join } from 'node:path';
import { sleep, wsConnect } from '@anyevent/core';
import { buildSync } from 'esbuild';
import { describe, expect, test } from 'vitest';
import { WebSocketServer } from 'ws';
import { testOnNode } from '../../../test/support/backends.ts';
import { certificate } from '../../../test/support/certificate.ts';
import { freePort, listen } from '../../../test/support/peers.ts';
import { program, root, scratchFolder, start } from '../../../test/support/program.ts';
import { checkServers, checkStreams } from '../../../test/support/websocket-checks.ts';
import { acceptedPair, dial, readAll, record } from '../../../test/support/websockets.ts';

const { key, cert } = certificate(['localhost', '127.0.0.1', 'alias.test']);

/** A server of `ws`, and its first client. */
async function foreignServer(server = http.createServer()) {
  const connected = once(new WebSocketServer({ server }), 'connection');
  const peer = connected.then(([socket, request]) => Object.assign(record(socket), { tcp: request.socket }));
  return { peer, url: `${server instanceof https.Server ? 'wss' : 'ws'}://127.0.0.1:${await listen(server)}/` };
}

async function connectedPair(server, options) {
  const { peer, url } = await foreignServer(server);
  return { stream: await wsConnect(url, options), peer: await peer };
}

/** A client's message of `size` bytes, one to a frame. */
function inFragments(size) {
  const fragment = (first) => Buffer.from([first, 0x81, 0, 0, 0, 0, 42]);
  return Buffer.concat([fragment(2), Buffer.alloc(7 * (size - 2), fragment(0)), fragment(0x80)]);
}

const failure = (code, message) => ({ code, message: expect.stringMatching(message) });

describe('an accepted stream', () => checkStreams(testOnNode, acceptedPair));
describe('a connected stream', () => checkStreams(testOnNode, connectedPair));
describe('wsServer', () => checkServers(testOnNode));

describe('wsConnect', () => {
  testOnNode('holds a sender back while nobody reads', async () => {
    const { stream, peer } = await connectedPair();
    for (let count = 0; count < 512; count++) peer.send(Buffer.alloc(65_536));
    peer.close();
    await sleep(200);
    expect(stream.unread).toBeLessThan(256 * 1024);
    expect(peer.bufferedAmount).toBeGreaterThan(0);
    expect((await readAll(stream)).bytes.length).toBe(512 * 65_536);
    stream.close();
  });

  testOnNode('offers subprotocols, and checks `peerName`', async () => {
    const options = { protocols: ['v1'], tlsOptions: { ca: cert, peerName: 'alias.test' } };
    const { stream, peer } = await connectedPair(https.createServer({ key, cert }), options);
    expect([peer.protocol, peer.tcp.servername]).toEqual(['v1', 'alias.test']);
    stream.close();
    expect(await peer.closed).toBe(1000);
  });

  testOnNode('fails with the code that fits', async () => {
    const { url } = await foreignServer(https.createServer({ key, cert }));
    const refusing = await listen(http.createServer((_, response) => response.writeHead(401).end()));
    const babbling = await listen(net.createServer((socket) => socket.on('error', () => {}).write('220 hello\r\n')));
    const silent = await listen(net.createServer());
    for (const [target, options, code, message] of [
      [`ws://127.0.0.1:${await freePort()}/`, {}, 'ECONNREFUSED', /127\.0\.0\.1/],
      [`ws://localhost:${await freePort()}/`, {}, 'ECONNREFUSED', /ECONNREFUSED/],
      [`ws://127.0.0.1:${refusing}/`, {}, 'EPROTO', /status 401/],
      [`ws://127.0.0.1:${babbling}/`, {}, 'EPROTO', /HTTP/],
      [`wss://127.0.0.1:${babbling}/`, {}, 'EPROTO', /wrong version/],
      [`ws://127.0.0.1:${silent}/`, { connectTimeout: 20 }, 'ETIMEDOUT', /connecting/],
      [url, {}, 'EPROTO', /self.signed/],
      [url, { tlsOptions: { ca: cert, peerName: 'other.test' } }, 'EPROTO', /other\.test/],
      [url, { tlsOptions: { ca: 'ca.pem' } }, 'EPROTO', /no PEM certificate/],
    ]) {
      await expect(wsConnect(target, options)).rejects.toMatchObject(failure(code, message));
    }
  });
});

describe('the process', () => {
  test('holds a message of a million fragments in a small heap', async () => {
    const { printed } = program(
      `const server = await ae.wsServer({}, async (stream) => {
        console.log('got', (await new ae.Handle({ stream }).read(ae.chunk(1_000_002))).length, 'bytes');
      });
      console.log('port', server.address.port, 'open');`,
      { flags: ['--max-old-space-size=48'] },
    );
    const peer = await dial(`ws://127.0.0.1:${(await printed(/port (\d+) open/))[1]}/`);
    peer.tcp.write(inFragments(1_000_002));
    expect((await printed(/got (\d+) bytes/))[1]).toBe('1000002');
  });

  test.for(['_fragments', '_maxFragments', '_receiver', 'setSocket', '_closeTimer'])(
    'goes on, within the limits of `ws`, if that has no %s',
    async (member) => {
      const { printed, done } = program(`
        import Module from 'node:module';
        const { _compile } = Module.prototype;
        Module.prototype._compile = function (source, ...rest) {
          return _compile.call(this, source.replaceAll(/\\b${member}\\b/g, 'renamed'), ...rest);
        };
        const server = await ae.wsServer({}, async (stream) => {
          server.stop();
          const handle = new ae.Handle({ stream, onError() {} });
          const read = (size) => handle.read(ae.chunk(size)).then(({ length }) => length, ({ code }) => code);
          console.log('got', await read(100), await read(20_000));
          handle.destroy();
        });
        console.log('port', server.address.port, 'open');`);
      const peer = await dial(`ws://127.0.0.1:${(await printed(/port (\d+) open/))[1]}/`);
      peer.tcp.write(Buffer.concat([inFragments(100), inFragments(20_000)]));
      const stdout = expect.stringContaining(`got 100 ${member === '_closeTimer' ? 20_000 : 'EPROTO'}\n`);
      expect(await done).toMatchObject({ code: 0, stdout, stderr: '' });
    },
  );

  test('is kept alive by no idle stream, and by no close that goes unanswered', async () => {
    const server = http.createServer();
    new WebSocketServer({ server }).on('connection', (socket) => socket.pause());
    const { done } = program(`
      const url = 'ws://127.0.0.1:${await listen(server)}/';
      await ae.wsConnect(url);
      (await ae.wsConnect(url)).close(1e9);
      const own = await ae.wsServer({}, () => {});
      await ae.wsConnect('ws://127.0.0.1:' + own.address.port);
      own.unref();
      process.on('exit', () => console.log(process.uptime() < 29));`);
    expect(await done).toMatchObject({ code: 0, stdout: 'true\n' });
  });

  test('stays until unsent bytes have left', async () => {
    const { printed, done } = program(`
      const server = await ae.wsServer({}, (stream) => {
        let total = 0;
        for (let taken; (taken = stream.write(new Uint8Array(65536))); ) total += taken;
        console.log('took', total, 'bytes');
        stream.shutdown();
        server.stop();
      });
      console.log('port', server.address.port, 'open');`);
    const peer = await dial(`ws://127.0.0.1:${(await printed(/port (\d+) open/))[1]}/`);
    peer.pause();
    const [, total] = await printed(/took (\d+) bytes/);
    peer.resume();
    await peer.closed;
    expect([peer.bytes().length, (await done).code]).toEqual([Number(total), 0]);
  });

  test('as a bundle finds an installed `ws`, or says what to install', async () => {
    const folder = scratchFolder();
    const outfile = join(folder, 'bundle.mjs');
    const contents = `import '@anyevent/backend-node/register';
      import { wsServer } from '@anyevent/core';
      await wsServer({}, () => {}).then((server) => server.stop(), (error) => console.log(error.message));`;
    buildSync({ stdin: { contents, resolveDir: root }, bundle: true, platform: 'node', format: 'esm', outfile });
    const run = (NODE_PATH) => start(process.execPath, [outfile], { cwd: folder, env: { NODE_PATH } }).done;
    expect(await run('')).toMatchObject({ code: 0, stdout: expect.stringContaining('npm install ws') });
    expect(await run(join(root, 'node_modules'))).toMatchObject({ code: 0, stdout: '' });
  });
});
