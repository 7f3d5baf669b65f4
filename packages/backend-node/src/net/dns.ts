import type { Resolver } from 'node:dns';
import { AnyEventError, type Cancel, type DnsHooks, type DnsRecords, type Reply } from '@anyevent/core/backend';
import { searchRecords } from './dns-search.js';
import { explainNotFound } from './dns-status.js';
import { decodeTxt, toAsciiName } from './dns-text.js';
import { systemLookup, systemReverse } from './system-resolver.js';

/** The timeout starts short and then doubles, so that the resolver soon moves on from a silent server. */
const RETRIES = { timeout: 1000, tries: 4 };

const withoutFinalDot = (name: string): string => name.replace(/\.$/, '');

/** Converts records to the contract's form. Some runtimes add extra members, or a final dot to a name. */
const NORMALIZERS: { [K in keyof DnsRecords]?: (record: DnsRecords[K]) => DnsRecords[K] } = {
  CNAME: withoutFinalDot,
  NS: withoutFinalDot,
  PTR: withoutFinalDot,
  TXT: decodeTxt,
  MX: ({ exchange, priority }) => ({ exchange: withoutFinalDot(exchange), priority }),
  SRV: ({ name, port, priority, weight }) => ({ name: withoutFinalDot(name), port, priority, weight }),
};

export const dnsHooks: DnsHooks = {
  lookup: (host, reply) => systemLookup(toAsciiName(host), reply),
  reverse: systemReverse,

  resolve({ name, type, servers, search }, reply): Cancel {
    const asciiName = toAsciiName(name);
    if (!search) return queryRecords(asciiName, type, servers, reply);
    return searchRecords(asciiName, (completed, each) => queryRecords(completed, type, servers, each), reply);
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
    const normalize = NORMALIZERS[type];
    if (!error) reply.resolve(normalize ? records.map(normalize) : records);
    else if (error.code === 'ENODATA') reply.resolve([]);
    else if (error.code === 'ENOTFOUND' && process.versions.deno) {
      cancel = explainNotFound({ name, type, servers: servers ?? resolver.getServers() }, error, reply);
    } else if (error.code !== 'ETIMEOUT') reply.reject(error);
    else reply.reject(new AnyEventError('ETIMEDOUT', `no name server answered for ${name}`, { cause: error }));
  });
  return () => cancel();
}

/** Creates a resolver for one query, because a resolver can only cancel all of its queries at once. */
function resolverFor(servers: string[] | undefined): Resolver {
  const resolver = new (process.getBuiltinModule('node:dns').Resolver)(servers && RETRIES);
  if (servers) resolver.setServers(servers);
  return resolver;
}
