import type { Resolver } from 'node:dns';
import { AnyEventError, type Cancel, type DnsHooks, type DnsRecords, type Reply } from '@anyevent/core/backend';
import { searchRecords } from './dns-search.js';
import { explainNotFound } from './dns-status.js';
import { decodeTxt, dnsSpelling } from './dns-text.js';
import { systemLookup, systemReverse } from './system-resolver.js';

/** Short first tries, which then double, so that a silent server soon gives way to the next in the list. */
const RETRIES = { timeout: 1000, tries: 4 };

const undotted = (name: string): string => name.replace(/\.$/, '');

/** Each record as the contract has it. Some hosts add members of their own to a record, or a final dot to a name. */
const PLAIN: { [K in keyof DnsRecords]?: (record: DnsRecords[K]) => DnsRecords[K] } = {
  CNAME: undotted,
  NS: undotted,
  PTR: undotted,
  TXT: decodeTxt,
  MX: ({ exchange, priority }) => ({ exchange: undotted(exchange), priority }),
  SRV: ({ name, port, priority, weight }) => ({ name: undotted(name), port, priority, weight }),
};

export const dnsHooks: DnsHooks = {
  lookup: (host, reply) => systemLookup(dnsSpelling(host), reply),
  reverse: systemReverse,

  resolve({ name, type, servers, search }, reply): Cancel {
    const spelled = dnsSpelling(name);
    if (!search) return queryRecords(spelled, type, servers, reply);
    return searchRecords(spelled, (completed, each) => queryRecords(completed, type, servers, each), reply);
  },
};

function queryRecords<K extends keyof DnsRecords>(
  name: string,
  type: K,
  servers: string[] | undefined,
  reply: Reply<DnsRecords[K][]>,
): Cancel {
  const resolver = resolverFor(servers);
  let cancel = (): void => resolver.cancel();
  resolver.resolve(name, type, (error, answer) => {
    const records = answer as DnsRecords[K][];
    const plain = PLAIN[type];
    if (!error) reply.resolve(plain ? records.map(plain) : records);
    else if (error.code === 'ENODATA') reply.resolve([]);
    else if (error.code === 'ENOTFOUND' && process.versions.deno) {
      cancel = explainNotFound({ name, type, servers: servers ?? resolver.getServers() }, error, reply);
    } else if (error.code !== 'ETIMEOUT') reply.reject(error);
    else reply.reject(new AnyEventError('ETIMEDOUT', `no name server answered for ${name}`, { cause: error }));
  });
  return () => cancel();
}

/** One for each query, because a resolver can only cancel all of its queries at once. */
function resolverFor(servers: string[] | undefined): Resolver {
  const resolver = new (process.getBuiltinModule('node:dns').Resolver)(servers && RETRIES);
  if (servers) resolver.setServers(servers);
  return resolver;
}
