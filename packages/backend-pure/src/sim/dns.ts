import { AnyEventError, type DnsHooks, type DnsRecords, type Reply } from '@anyevent/core/backend';
import { isLoopback, normalize } from './addresses.js';
import type { Network } from './network.js';

const POINTER = /^(\d+)\.(\d+)\.(\d+)\.(\d+)\.in-addr\.arpa\.?$/i;

function addressOf(network: Network, name: string): string | undefined {
  if (/^localhost\.?$/i.test(name)) return '127.0.0.1';
  return (network.named(name) ?? network.named(name.replace(/\.$/, '')))?.ip;
}

function nameOf(network: Network, ip: string): string | undefined {
  return isLoopback(ip) ? 'localhost' : network.at(ip)?.name;
}

function answer(reply: Reply<string[]>, question: string, record: string | undefined, wanted = true): undefined {
  if (record === undefined) reply.reject(new AnyEventError('ENOTFOUND', `${question} is not a simulated machine`));
  else reply.resolve(wanted ? [record] : []);
}

/** Knows the machines' names and `localhost`, as a hosts file would: it answers at once, whichever server is asked. */
export function dnsHooks(network: Network): DnsHooks {
  return {
    lookup: (host, reply) => answer(reply, host, addressOf(network, host)),
    reverse: (ip, reply) => answer(reply, ip, nameOf(network, normalize(ip))),
    resolve({ name, type }, reply: Reply<DnsRecords[keyof DnsRecords][]>): undefined {
      const ip = POINTER.exec(name)?.slice(1).reverse().join('.');
      if (ip) answer(reply, name, nameOf(network, ip), type === 'PTR');
      else answer(reply, name, addressOf(network, name), type === 'A');
    },
  };
}
