// What happens inside one read. These bodies run on a network that neither delays nor cuts, so each write is one read.
import http from 'node:http';
import http2 from 'node:http2';
import https from 'node:https';
import net from 'node:net';
import { text } from 'node:stream/consumers';
import { setTimeout as wait } from 'node:timers/promises';
import tls from 'node:tls';
import { brief, HOST, listen, next, stop } from './record.js';

const ignore = () => {};
const CHUNKED = 'PUT / HTTP/1.1\r\nHost: a\r\nTransfer-Encoding: chunked\r\n\r\n3\r\none\r\n3\r\ntwo\r\n0\r\n\r\n';
const LAST = 'GET /last HTTP/1.1\r\nHost: a\r\nConnection: close\r\n\r\n';

/** Notes an event, and then a tick and a promise job that it starts. */
function noteWithTasks(record, party, event) {
  record.note(party, event);
  process.nextTick(() => record.note(party, 'tick of', event));
  Promise.resolve().then(() => record.note(party, 'promise of', event));
}

const pipelinedUpload = (createServer, connect) => async (record, identity) => {
  const server = createServer(identity).on('request', (incoming, response) => {
    noteWithTasks(record, 'server', incoming.url);
    incoming.on('data', (bytes) => noteWithTasks(record, 'server', `${bytes}, complete: ${incoming.complete}`));
    incoming.on('end', () => response.end());
  });
  const socket = connect(await listen(server), identity);
  socket.write(CHUNKED + LAST);
  await text(socket);
  await stop(server);
};

/** Records the first stream of a new session, which `answer` serves. */
const firstStream = (answer, secure) => async (record, identity) => {
  const server = secure ? http2.createSecureServer(identity) : http2.createServer();
  server.on('stream', (stream) => answer(stream.on('error', ignore), record));
  const url = `${secure ? 'https' : 'http'}://${HOST}:${await listen(server)}`;
  const session = http2.connect(url, { ca: identity.cert, servername: 'localhost' });
  const stream = session.request();
  stream.on('error', (error) => record.note('client', brief(error)));
  for (const event of ['response', 'data', 'trailers']) stream.on(event, () => noteWithTasks(record, 'client', event));
  await next(stream, 'close');
  session.close();
  await stop(server);
};

function answerWithTrailers(stream) {
  stream.respond({}, { waitForTrailers: true });
  stream.on('wantTrailers', () => stream.sendTrailers({ 'grpc-status': '0' })).end('body');
}

const frame = (type, flags, id, payload = []) =>
  Buffer.from([0, 0, payload.length, type, flags, 0, 0, 0, id, ...payload]);

export const bodies = {
  'ticks and promise jobs run between the pieces of a body': pipelinedUpload(
    () => http.createServer(),
    (port) => net.connect(port, HOST),
  ),

  'they do so over TLS too': pipelinedUpload(
    (identity) => https.createServer(identity),
    (port, { cert }) => tls.connect({ port, host: HOST, ca: cert, servername: 'localhost' }),
  ),

  async 'they run between the TLS records of one write'(record, identity) {
    const server = tls.createServer(identity, (socket) => socket.end(Buffer.alloc(20_000)));
    const socket = tls.connect({ port: await listen(server), host: HOST, ca: identity.cert, servername: 'localhost' });
    let [reads, jobs, behind] = [0, 0, 0];
    socket.on('data', () => {
      behind += reads++ - jobs;
      queueMicrotask(() => jobs++);
    });
    await next(socket, 'close');
    record.note('client', reads > 1, behind);
    await stop(server);
  },

  async 'a paused upload keeps its data after an early reply'(record) {
    const server = http.createServer((incoming, response) => {
      record.follow('upload', incoming, ['data']);
      incoming.once('data', async () => {
        incoming.pause();
        await next(response.writeHead(202).end(), 'close');
        await wait(1);
        incoming.resume().on('end', () => incoming.socket.end());
      });
    });
    const socket = net.connect(await listen(server), HOST);
    socket.write(CHUNKED);
    await text(socket);
    await stop(server);
  },

  'HTTP/2 sends what was written before a stream is destroyed': firstStream((stream) => {
    stream.respond();
    stream.write('half');
    stream.destroy(new Error('the source failed'));
  }),

  'HTTP/2 sends trailers': firstStream(answerWithTrailers),

  'HTTP/2 sends trailers over TLS': firstStream(answerWithTrailers, true),

  'HTTP/2 sends each write that waits for the one before': firstStream(async (stream, record) => {
    stream.respond();
    const started = Date.now();
    const far = setTimeout(ignore, 3_600_000);
    for (let count = 0; count < 20; count++) await new Promise((resolve) => stream.write('', resolve));
    clearTimeout(far);
    record.note('server', Date.now() - started < 60_000);
    stream.end('done');
  }),

  async 'HTTP/2 reads headers, data and trailers that arrive together'(record) {
    const [SETTINGS, HEADERS, DATA, END_STREAM, END_HEADERS, STATUS_200] = [4, 1, 0, 1, 4, 0x88];
    const reply = [
      frame(SETTINGS, 0, 0),
      frame(HEADERS, END_HEADERS, 1, [STATUS_200]),
      frame(DATA, 0, 1, Buffer.from('body')),
      frame(HEADERS, END_HEADERS | END_STREAM, 1, Buffer.from('\0\x01a\x01b')),
    ];
    const server = net.createServer((socket) =>
      socket.on('error', ignore).once('data', () => socket.write(Buffer.concat(reply))),
    );
    const session = http2.connect(`http://${HOST}:${await listen(server)}`);
    const stream = session.request();
    for (const event of ['response', 'data', 'trailers', 'end', 'error'])
      stream.on(event, () => noteWithTasks(record, 'client', event));
    await next(stream, 'close');
    session.destroy();
    await stop(server);
  },
};
