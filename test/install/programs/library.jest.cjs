// A library's user, under Jest's default mode: CommonJS, in a realm and a module registry of Jest's own.
const { execFileSync } = require('node:child_process');
const { createServer } = require('node:http');
const { gzipSync } = require('node:zlib');
const { simulate } = require('@anyevent/sim');
const { cbor } = require('@anyevent/cbor');
const ae = require('@anyevent/core');
const files = require('@anyevent/core/fs');
const { httpRequest } = require('@anyevent/http');

const backend = process.env.ANYEVENT_BACKEND ?? 'node';

function echo(listen, connect, codec, value, options = {}) {
  return ae.coroutine(function* () {
    const server = yield* listen({}, (stream) => {
      new ae.Handle({ stream, ...options.server }).readEach(codec, (frame, peer) => peer.pushWrite(codec, frame));
    });
    const client = new ae.Handle({ stream: yield* connect(server.address), ...options.client });
    client.pushWrite(codec, value);
    const reply = yield* client.read(codec);
    yield* client.close();
    server.stop();
    return reply;
  });
}

test('the backend is detected, or named by the environment', () => {
  expect(ae.currentBackend().name).toBe(backend);
});

test('sockets work, also blocking', async () => {
  const reply = echo(ae.tcpServer, ae.tcpConnect, cbor(), { list: [1, 'two'], bytes: Uint8Array.of(3) });
  expect(backend === 'pure' ? reply.recv() : await reply).toEqual({ list: [1, 'two'], bytes: Uint8Array.of(3) });
});

test('TLS and WebSockets work', async () => {
  const request =
    'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -subj /CN=localhost -keyout - -out -';
  const pem = execFileSync('openssl', request.split(' '), { encoding: 'utf8', stdio: 'pipe' });
  const server = { tls: 'accept', tlsOptions: { cert: pem } };
  const client = { tls: 'connect', tlsOptions: { ca: pem, peerName: 'localhost' } };
  const connect = ({ port }) => ae.wsConnect(`ws://127.0.0.1:${port}/`);
  expect(await echo(ae.wsServer, connect, ae.line(), 'secret', { server, client })).toBe('secret');
});

test("errors from Node's realm keep their code and message", async () => {
  await expect(ae.spawn(['no-such-program'])).rejects.toMatchObject({ code: 'ENOENT' });
  expect(() => ae.openFd(9999)).toThrow('descriptor 9999 is not open');
});

test('files work, with URLs and Dates from this realm', async () => {
  const url = new URL(`file://${__dirname}/${backend}.txt`);
  await files.writeFile(url, Uint8Array.of(111, 107), { atomic: true });
  await files.utimes(url, new Date(1000), new Date(2000));
  expect([await files.readFile(url, 'utf8'), (await files.stat(url)).mtimeMs]).toEqual(['ok', 2000]);
  await expect(files.readFile('no-such-file')).rejects.toMatchObject({ code: 'ENOENT' });
});

test('HTTP decompresses', async () => {
  const server = createServer((_, response) => {
    response.writeHead(200, { 'content-encoding': 'gzip', connection: 'close' }).end(gzipSync('unzipped'));
  });
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  const response = await httpRequest(`http://127.0.0.1:${server.address().port}/`, { proxy: false });
  server.close();
  expect(response.text()).toBe('unzipped');
});

test('a thread runs a call, also blocking', async () => {
  const pool = ae.threadPool(require.resolve('./job.mjs'));
  const answer = pool.call('double', 21);
  expect(backend === 'pure' ? answer.recv() : await answer).toBe(42);
  await pool.close();
});

test('the simulator runs', async () => {
  expect(await simulate({}, () => ae.sleep(3_600_000).then(ae.now))).toBe(3_600_000);
});

test("Jest's fake clock moves our timers", async () => {
  jest.useFakeTimers();
  const nap = ae.sleep(3_600_000);
  await jest.advanceTimersByTimeAsync(3_600_000);
  jest.useRealTimers();
  await nap;
  expect(nap.ready).toBe(true);
});
