import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { onTestFinished } from 'vitest';

// Just enough of RFC 1035 to answer one question.
const TYPES = { 1: 'A', 2: 'NS', 5: 'CNAME', 12: 'PTR', 15: 'MX', 16: 'TXT', 28: 'AAAA', 33: 'SRV' };
const [SERVFAIL, NXDOMAIN] = [2, 3];

const words = (...values) => Buffer.from(values.flatMap((value) => [value >> 8, value & 255]));
const counted = (texts) => Buffer.concat(texts.map((text) => Buffer.from([text.length, ...Buffer.from(text)])));
const labels = (name) => counted([...name.split('.').filter(Boolean), '']);

const ENCODERS = {
  A: (ip) => Buffer.from(ip.split('.').map(Number)),
  AAAA(ip) {
    const [head, tail = []] = ip.split('::').map((half) => half.split(':').filter(Boolean));
    const groups = [...head, ...Array(8 - head.length - tail.length).fill('0'), ...tail];
    return words(...groups.map((group) => Number.parseInt(group, 16)));
  },
  NS: labels,
  CNAME: labels,
  PTR: labels,
  TXT: counted,
  MX: ({ priority, exchange }) => Buffer.concat([words(priority), labels(exchange)]),
  SRV: ({ priority, weight, port, name }) => Buffer.concat([words(priority, weight, port), labels(name)]),
};

/**
 * A name server on loopback, for the length of the current test. `zone[name][type]` is a list of records, 'SERVFAIL',
 * or a function that is awaited for either. `questions` lists what was asked.
 */
export async function nameServer(zone) {
  const socket = createSocket('udp4');
  const questions = [];
  let open = true;
  socket.on('message', async (query, from) => {
    const parts = [];
    let end = 12;
    for (; query[end] > 0; end += query[end] + 1) parts.push(query.toString('latin1', end + 1, end + 1 + query[end]));
    const [name, code] = [parts.join('.').toLowerCase(), query.readUInt16BE(end + 1)];
    questions.push(`${TYPES[code]} ${name}`);
    const entry = zone[name]?.[TYPES[code]] ?? [];
    const answer = typeof entry === 'function' ? await entry() : entry;
    const status = answer === 'SERVFAIL' ? SERVFAIL : zone[name] ? 0 : NXDOMAIN;
    const records = (status ? [] : answer)
      .map(ENCODERS[TYPES[code]])
      .map((data) => Buffer.concat([words(0xc00c, code, 1, 0, 0, data.length), data]));
    const header = words(query.readUInt16BE(0), 0x8580 | status, 1, records.length, 0, 0);
    if (open) socket.send([header, query.subarray(12, end + 5), ...records], from.port, from.address);
  });
  await once(socket.bind(0, '127.0.0.1'), 'listening');
  onTestFinished(() => {
    open = false;
    socket.close();
  });
  return { servers: [`127.0.0.1:${socket.address().port}`], questions };
}

/** An entry of a zone whose question gets no answer. */
export const silence = () => new Promise(() => {});
