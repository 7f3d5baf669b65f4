// Just enough of RFC 1035 to answer one question.
import type { DnsRecords } from '@anyevent/core';
import { decode, encode, join, u16 } from '../harness/bytes.js';

type Type = keyof DnsRecords;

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
const FAILURES = { SERVFAIL: 2, NXDOMAIN: 3 };
const HEADER_SIZE = 12;

/** The records of the type that was asked for, or why there are none. */
type Answer = readonly DnsRecords[Type][] | keyof typeof FAILURES;

/** Encodes a length-prefixed string. A test may pass bytes instead of text. */
function counted(text: string | Uint8Array): number[] {
  const bytes = typeof text === 'string' ? encode(text) : text;
  return [bytes.length, ...bytes];
}

const domain = (name: string): number[] => [...name.split('.').filter(Boolean).flatMap(counted), 0];

const WRITERS: { [K in Type]: (record: DnsRecords[K]) => number[] } = {
  A: (ip) => ip.split('.').map(Number),
  AAAA(ip) {
    const [head = [], tail = []] = ip.split('::').map((half) => half.split(':').filter(Boolean));
    const groups = [...head, ...Array<string>(8 - head.length - tail.length).fill('0'), ...tail];
    return groups.flatMap((group) => u16(Number.parseInt(group, 16)));
  },
  CNAME: domain,
  NS: domain,
  PTR: domain,
  TXT: (texts) => texts.flatMap(counted),
  MX: ({ priority, exchange }) => [...u16(priority), ...domain(exchange)],
  SRV: ({ priority, weight, port, name }) => [...[priority, weight, port].flatMap(u16), ...domain(name)],
};

export class Question {
  readonly name: string;
  readonly type: Type;
  /** The query, up to the end of its question. */
  private readonly query: Uint8Array;

  constructor(query: Uint8Array) {
    const labels: string[] = [];
    let at = HEADER_SIZE;
    for (let size = query[at++]; size; size = query[at++]) {
      labels.push(decode(query.subarray(at, at + size)));
      at += size;
    }
    this.name = labels.join('.').toLowerCase();
    this.type = TYPES[query[at + 1] as number] as Type;
    this.query = query.subarray(0, at + 4);
  }

  reply(answer: Answer): Uint8Array {
    const { query } = this;
    const [status, records] = typeof answer === 'string' ? [FAILURES[answer], []] : [0, answer];
    const written = records.map((record) => {
      const data = WRITERS[this.type](record as never);
      // The name is a pointer to the question's, and the time to live is 0, so that no cache keeps the record.
      return [0xc0, HEADER_SIZE, ...query.subarray(-4), 0, 0, 0, 0, ...u16(data.length), ...data];
    });
    const flagsAndCounts = [0x8580 | status, 1, written.length, 0, 0].flatMap(u16);
    return join([query.subarray(0, 2), flagsAndCounts, query.subarray(HEADER_SIZE), ...written]);
  }
}
