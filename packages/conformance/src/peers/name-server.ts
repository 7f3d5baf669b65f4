// A name server on loopback (RFC 1035), so that no check asks the system's.
import type { Bytes, DnsOptions, DnsRecords } from '@anyevent/core';
import { decode, encode, join, u16 } from '../harness/bytes.js';
import { builtin } from '../harness/host.js';
import type { Trial } from '../harness/trial.js';

type Type = keyof DnsRecords;

/** The records of each name. A name that is not listed does not exist, and 'broken' is a server failure. */
export type Zone = Record<string, { [K in Type]?: DnsRecords[K][] } | 'broken'>;

const TYPES: Record<number, Type> = {
  1: 'A',
  2: 'NS',
  5: 'CNAME',
  12: 'PTR',
  15: 'MX',
  16: 'TXT',
  28: 'AAAA',
  33: 'SRV',
};
const HEADER_SIZE = 12;
const [SERVFAIL, NXDOMAIN] = [2, 3];

const counted = (text: string): number[] => [encode(text).length, ...encode(text)];
const domain = (name: string): number[] => [...name.split('.').flatMap(counted), 0];

const WRITERS: { [K in Type]: (record: DnsRecords[K]) => number[] } = {
  A: (ip) => ip.split('.').map(Number),
  // Zones spell out all eight groups.
  AAAA: (ip) => ip.split(':').flatMap((group) => u16(Number.parseInt(group, 16))),
  CNAME: domain,
  NS: domain,
  PTR: domain,
  TXT: (texts) => texts.flatMap(counted),
  MX: ({ priority, exchange }) => [...u16(priority), ...domain(exchange)],
  SRV: ({ priority, weight, port, name }) => [...[priority, weight, port].flatMap(u16), ...domain(name)],
};

function answer(zone: Zone, query: Uint8Array): Bytes {
  const labels: string[] = [];
  let at = HEADER_SIZE;
  for (let size = query[at++]; size; size = query[at++]) {
    labels.push(decode(query.subarray(at, at + size)));
    at += size;
  }
  const typeAndClass = query.subarray(at, at + 4);
  const type = TYPES[typeAndClass[1] as number];
  const entry = zone[labels.join('.').toLowerCase()];
  const status = entry === undefined ? NXDOMAIN : entry === 'broken' ? SERVFAIL : 0;
  const records = (typeof entry === 'object' && type && entry[type]) || [];
  const answers = records.map((record) => {
    const data = WRITERS[type as Type](record as never);
    // The name is a pointer to the question's, and the time to live is 0, so that no cache keeps the record.
    return [0xc0, HEADER_SIZE, ...typeAndClass, 0, 0, 0, 0, ...u16(data.length), ...data];
  });
  const flagsAndCounts = [0x8580 | status, 1, answers.length, 0, 0].flatMap(u16);
  return join([query.subarray(0, 2), flagsAndCounts, query.subarray(HEADER_SIZE, at + 4), ...answers]);
}

/** Serves `zone`, or with none stays silent. Gives the options that point a query at it. */
export function nameServer(trial: Trial, zone?: Zone): Promise<DnsOptions> {
  const socket = builtin('node:dgram').createSocket('udp4');
  trial.defer(() => socket.close());
  if (zone) socket.on('message', (query, from) => socket.send(answer(zone, query), from.port, from.address));
  return new Promise((resolve, reject) => {
    socket.on('error', reject).bind(0, '127.0.0.1', () => resolve({ servers: [`127.0.0.1:${socket.address().port}`] }));
  });
}
