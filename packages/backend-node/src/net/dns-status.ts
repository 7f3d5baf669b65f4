// Deno reports ENOTFOUND for every answer without records. This module repeats the query to read its RCODE (RFC 1035).
import { AnyEventError, type DnsRecords, type Reply } from '@anyevent/core/backend';
import { HostTimeout } from '../host/timers.js';

const TYPE_NUMBERS = { A: 1, NS: 2, CNAME: 5, PTR: 12, MX: 15, TXT: 16, AAAA: 28, SRV: 33 };
/** Node's error codes, indexed by RCODE. RCODE 0 is success, which here means no records. */
const CODES = ['ENODATA', 'EFORMERR', 'ESERVFAIL', 'ENOTFOUND', 'ENOTIMP', 'EREFUSED'];
const RECURSION_DESIRED = 1;
/** The timeout is short, because a server has just answered the same query. */
const TIMEOUT = 2000;

interface DnsQuery {
  name: string;
  type: keyof DnsRecords;
  servers: string[];
}

/** Settles `reply` by the first server's answer, or with `notFound` if none answers. Returns a cancel function. */
export function explainNotFound(query: DnsQuery, notFound: Error, reply: Reply<never[]>): () => void {
  const message = encode(query);
  const servers = query.servers.map(parseServer);
  const sockets = servers.map(({ host }) =>
    process.getBuiltinModule('node:dgram').createSocket(host.includes(':') ? 'udp6' : 'udp4'),
  );
  const stop = (): void => {
    timer.stop();
    for (const socket of sockets.splice(0)) socket.close();
  };
  const finish = (code?: string): void => {
    stop();
    if (code === 'ENODATA') reply.resolve([]);
    else if (code === undefined || code === 'ENOTFOUND') reply.reject(notFound);
    else reply.reject(new AnyEventError(code, `the name server answered ${code} for ${query.name}`));
  };
  const timer = new HostTimeout(TIMEOUT, () => finish());
  for (const [index, { host, port }] of servers.entries()) {
    const answered = (answer: Buffer, from: { port: number }): void => {
      if (from.port !== port || answer.length < message.length || answer.readUInt16BE() !== message.readUInt16BE())
        return;
      finish(CODES[answer.readUInt8(3) & 15]);
    };
    // An unreachable server is treated like one that does not answer.
    sockets[index]
      ?.on('error', () => {})
      .on('message', answered)
      .unref()
      .send(message, port, host);
  }
  return stop;
}

function encode({ name, type }: DnsQuery): Buffer {
  const id = crypto.getRandomValues(new Uint8Array(2));
  const labels = name
    .split('.')
    .filter(Boolean)
    .map((label) => [...Buffer.from(label)]);
  const question = [...labels.flatMap((label) => [label.length, ...label]), 0, 0, TYPE_NUMBERS[type], 0, 1];
  return Buffer.from([...id, RECURSION_DESIRED, 0, 0, 1, 0, 0, 0, 0, 0, 0, ...question]);
}

/** Parses 'ip', 'ip:port' or '[ip]:port'. */
function parseServer(server: string): { host: string; port: number } {
  const [, host = server, port = 53] = /^\[(.+)\](?::(\d+))?$/.exec(server) ?? /^([^:]+):(\d+)$/.exec(server) ?? [];
  return { host, port: Number(port) };
}
