// A peer exceeds each stated limit, at its default, in a process whose memory is capped. The refusal must be quick.
import assert from 'node:assert/strict';
import { gzipSync } from 'node:zlib';
import { cbor } from '@anyevent/cbor';
import * as ae from '@anyevent/core';
import { httpRequest } from '@anyevent/http';
import { Peer } from '../harness/peer.js';
import { count, MiB, mebibytes, report } from '../harness/report.js';
import { collectGarbage, cpuTime } from '../harness/resources.js';
import type { Flood } from '../peer/flood.js';

/** Milliseconds of CPU, for a limit that shows in the first bytes, and for one that takes many MiB to reach. */
const AT_ONCE = 250;
const AFTER_READING = 5000;

type Attempt = (port: number, peer: Peer) => Promise<unknown>;
type Case = [name: string, flood: Flood, attempt: Attempt, code: string, maxCpu: number];

function reading(reader: ae.Reader<unknown>): Attempt {
  return (port) => new ae.Handle({ connect: { host: '127.0.0.1', port } }).read(reader);
}

const writing: Attempt = async (port) => {
  const handle = new ae.Handle({ connect: { host: '127.0.0.1', port }, maxWriteBuffer: 64 * MiB, onError: () => {} });
  for (const block = new Uint8Array(MiB); !handle.destroyed; await ae.sleep(0)) handle.pushWrite(block);
  throw handle.error;
};

/** If there are several messages, the server reads only after the peer has sent them all. */
function accepting(size: number, times: number): Attempt {
  return async (_, peer) => {
    const accepted = ae.condvar<ae.ByteStream>();
    using server = await ae.wsServer({}, (stream) => accepted.send(stream));
    const sent = peer.call('floodWebSocket', server.address.port, size, times);
    if (times > 1) await sent;
    using handle = new ae.Handle({ stream: await accepted });
    for await (const _ of handle.frames(ae.chunk(MiB)));
  };
}

const nested: ae.Reader<unknown> = ae.sequence(function* () {
  yield* ae.chunk(1);
  return yield* nested;
});

const fetching: Attempt = (port) => httpRequest(`http://127.0.0.1:${port}/`, { proxy: false });

const OK = 'HTTP/1.1 200 OK\r\n';
const REDIRECT = 'HTTP/1.1 302 Found\r\nLocation: /again\r\nConnection: close\r\nContent-Length: 0\r\n\r\n';
const BOMB = gzipSync(new Uint8Array(16 * MiB)).toString('latin1');

const CASES: Case[] = [
  ['line, endless', { fill: 'x' }, reading(ae.line()), 'ENOSPC', AFTER_READING],
  ['until, endless', { fill: 'ab' }, reading(ae.until('abc')), 'ENOSPC', AFTER_READING],
  ['rest, endless', { fill: 'x' }, reading(ae.rest()), 'ENOSPC', AFTER_READING],
  ['regex, endless', { fill: 'x' }, reading(ae.regex(/\n/, { skip: /^[^\n]+/ })), 'ENOSPC', AFTER_READING],
  ['json, endless string', { head: '"', fill: 'x' }, reading(ae.json()), 'ENOSPC', AFTER_READING],
  ['json, endless nesting', { fill: '[' }, reading(ae.json()), 'ENOSPC', AFTER_READING],
  ['jsonLines, endless', { head: '[', fill: '1,' }, reading(ae.jsonLines()), 'ENOSPC', AFTER_READING],
  ['cbor, endless array', { head: '\x9f', fill: '\x01' }, reading(cbor()), 'ENOSPC', AFTER_READING],
  ['netstring, declared', { head: '99999999999:' }, reading(ae.netstring()), 'ENOSPC', AT_ONCE],
  ['u32be, declared', { head: '\xff\xff\xff\xff' }, reading(ae.lengthPrefixed('u32be')), 'ENOSPC', AT_ONCE],
  ['varint, declared', { head: '\xff\xff\xff\xff\x7f' }, reading(ae.lengthPrefixed('varint')), 'ENOSPC', AT_ONCE],
  ['cbor, declared', { head: '\x5a\xff\xff\xff\xff' }, reading(cbor()), 'ENOSPC', AT_ONCE],
  ['cbor, nesting', { fill: '\x81' }, reading(cbor()), 'EBADMSG', AT_ONCE],
  ['sequence, nesting', { fill: '(' }, reading(nested), 'EBADMSG', AT_ONCE],
  ['WebSocket, message', {}, accepting(65 * MiB, 1), 'ENOSPC', AFTER_READING],
  ['maxWriteBuffer', { neverReads: true }, writing, 'ENOSPC', AFTER_READING],
  ['runCommand, output', {}, () => ae.runCommand(['yes']), 'ENOSPC', AFTER_READING],
  ['http, head', { head: OK, fill: 'Name: value\r\n' }, fetching, 'ENOSPC', AT_ONCE],
  ['http, declared body', { head: `${OK}Content-Length: 9999999999\r\n\r\n` }, fetching, 'ENOSPC', AT_ONCE],
  ['http, chunk size', { head: `${OK}Transfer-Encoding: chunked\r\n\r\n1;`, fill: 'x' }, fetching, 'ENOSPC', AT_ONCE],
  ['http, endless body', { head: `${OK}\r\n`, fill: 'x' }, fetching, 'ENOSPC', AFTER_READING],
  ['http, gzip bomb', { head: `${OK}Content-Encoding: gzip\r\n\r\n`, fill: BOMB }, fetching, 'ENOSPC', AFTER_READING],
  ['http, redirects', { head: REDIRECT }, fetching, 'ELOOP', AT_ONCE],
];

/** The other backends stop reading from the peer instead. */
const UWS_CASE: Case = ['WebSocket, unread', {}, accepting(MiB, 80), 'ENOSPC', AFTER_READING];

export async function run(): Promise<void> {
  const peer = new Peer();
  // Start the pure backend's relay now, so that the first case is not charged for it.
  await ae.lookup('localhost');
  for (const [name, flood, attempt, code, maxCpu] of ae.currentBackend().name === 'uws'
    ? [...CASES, UWS_CASE]
    : CASES) {
    const port = await peer.call('serveFlood', flood);
    collectGarbage();
    const start = cpuTime();
    await assert.rejects(attempt(port, peer), { code });
    const cpu = cpuTime() - start;
    report(name, `${code} after ${count(cpu)} ms of CPU`);
    assert(cpu <= maxCpu, `${name} took more than ${maxCpu} ms of CPU`);
  }
  report('peak resident memory', mebibytes(process.resourceUsage().maxRSS * 1024));
  await peer.kill();
}
