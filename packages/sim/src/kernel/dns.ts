import { AnyEventError, type DnsHooks, type DnsRecords, type Reply } from '@anyevent/core/backend';
import { isLoopback, normalize } from '../network/addresses.js';
import type { Directory } from '../network/directory.js';

type Names = Pick<Directory, 'named' | 'at'>;

const POINTER = /^(\d+)\.(\d+)\.(\d+)\.(\d+)\.in-addr\.arpa\.?$/i;

function addressOf(names: Names, name: string): string | undefined {
  if (/^localhost\.?$/i.test(name)) return '127.0.0.1';
  return (names.named(name) ?? names.named(name.replace(/\.$/, '')))?.ip;
}

function nameOf(names: Names, ip: string): string | undefined {
  return isLoopback(ip) ? 'localhost' : names.at(ip)?.name;
}

function answer(reply: Reply<string[]>, question: string, record: string | undefined, wanted = true): undefined {
  if (record === undefined) reply.reject(new AnyEventError('ENOTFOUND', `${question} is not a simulated machine`));
  else reply.resolve(wanted ? [record] : []);
}

/** Resolves the machines' names and `localhost` immediately, as a hosts file does, whichever server is asked. */
export function dnsHooks(names: Names): DnsHooks {
  return {
    lookup: (host, reply) => answer(reply, host, addressOf(names, host)),
    reverse: (ip, reply) => answer(reply, ip, nameOf(names, normalize(ip))),
    resolve({ name, type }, reply: Reply<DnsRecords[keyof DnsRecords][]>): undefined {
      const ip = POINTER.exec(name)?.slice(1).reverse().join('.');
      if (ip) answer(reply, name, nameOf(names, ip), type === 'PTR');
      else answer(reply, name, addressOf(names, name), type === 'A');
    },
  };
}
