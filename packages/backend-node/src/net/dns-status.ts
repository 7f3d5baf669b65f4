// Deno says ENOTFOUND for every answer with no records. So the question is put once more, by hand (RFC 1035).
import { AnyEventError, type DnsRecords, type Reply } from '@anyevent/core/backend';
import { HostTimeout } from '../host/timers.js';

const TYPE_NUMBERS = { A: 1, NS: 2, CNAME: 5, PTR: 12, MX: 15, TXT: 16, AAAA: 28, SRV: 33 };
/** Node's codes, by an answer's RCODE. The first stands for no error. */
const CODES = ['ENODATA', 'EFORMERR', 'ESERVFAIL', 'ENOTFOUND', 'ENOTIMP', 'EREFUSED'];
const RECURSION_DESIRED = 1;
/** A server has just answered, so it is not waited for long. */
const PATIENCE = 2000;

interface Query {
  name: string;
  type: keyof DnsRecords;
  servers: string[];
}

/** Ends `reply` as the first server to answer says, or with `notFound` if none does. Returns the way to give up. */
export function explainNotFound(query: Query, notFound: Error, reply: Reply<never[]>): () => void {
  const message = encode(query);
  const servers = query.servers.map(parseServer);
  const sockets = servers.map(({ host }) =>
    process.getBuiltinModule('node:dgram').createSocket(host.includes(':') ? 'udp6' : 'udp4'),
  );
  const stop = (): void => {
    timer.stop();
    for (const socket of sockets.splice(0)) socket.close();
  };
  const conclude = (code?: string): void => {
    stop();
    if (code === 'ENODATA') reply.resolve([]);
    else if (code === undefined || code === 'ENOTFOUND') reply.reject(notFound);
    else reply.reject(new AnyEventError(code, `the name server answered ${code} for ${query.name}`));
  };
  const timer = new HostTimeout(PATIENCE, () => conclude());
  for (const [index, { host, port }] of servers.entries()) {
    const answered = (answer: Buffer, from: { port: number }): void => {
      if (from.port !== port || answer.length < message.length || answer.readUInt16BE() !== message.readUInt16BE())
        return;
      conclude(CODES[answer.readUInt8(3) & 15]);
    };
    // A server that cannot be reached is one that does not answer.
    sockets[index]
      ?.on('error', () => {})
      .on('message', answered)
      .unref()
      .send(message, port, host);
  }
  return stop;
}

function encode({ name, type }: Query): Buffer {
  const id = crypto.getRandomValues(new Uint8Array(2));
  const labels = name
    .split('.')
    .filter(Boolean)
    .map((label) => [...Buffer.from(label)]);
  const question = [...labels.flatMap((label) => [label.length, ...label]), 0, 0, TYPE_NUMBERS[type], 0, 1];
  return Buffer.from([...id, RECURSION_DESIRED, 0, 0, 1, 0, 0, 0, 0, 0, 0, ...question]);
}

/** 'ip', 'ip:port' or '[ip]:port'. */
function parseServer(server: string): { host: string; port: number } {
  const [, host = server, port = 53] = /^\[(.+)\](?::(\d+))?$/.exec(server) ?? /^([^:]+):(\d+)$/.exec(server) ?? [];
  return { host, port: Number(port) };
}
