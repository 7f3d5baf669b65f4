import type { Cancel, Cancellable, DnsOptions, DnsRecords, Future, Reply } from '../../runtime/index.js';
import {
  type Backend,
  chain,
  checkBoolean,
  checkName,
  checkOneOf,
  checkOptions,
  currentBackend,
  hooksFor,
  Operation,
  wrongType,
} from '../../runtime/index.js';
import { isIP } from '../address/ip.js';
import { QUERY_OPTIONS } from './options.js';
import { confirmNames, queryAddresses, queryNames } from './queries.js';

const TYPES: readonly (keyof DnsRecords)[] = ['A', 'AAAA', 'CNAME', 'MX', 'NS', 'PTR', 'SRV', 'TXT'];

export function dnsOperation<T>(
  backend: Backend,
  what: string,
  options: (DnsOptions & Cancellable) | undefined,
  work: (reply: Reply<T>) => Cancel,
): Operation<T> {
  const description = `asking ${options?.servers?.join(', ') ?? "the system's resolver"} for ${what}`;
  return new Operation(
    backend.loop,
    { kind: 'dns', description, signal: options?.signal, timeout: options?.timeout },
    work,
  );
}

/** Resolves `host` to one or more addresses. It asks `servers` if given, or else the system's resolver and hosts file. */
export function lookup(host: string, options?: DnsOptions & Cancellable): Future<string[]> {
  checkName('host', host);
  checkOptions('options', options, QUERY_OPTIONS);
  const backend = currentBackend();
  return dnsOperation<string[]>(backend, `the addresses of ${host}`, options, (reply) =>
    queryAddresses(backend, host, options?.servers, reply),
  ).future;
}

/** Queries the records of one type. Resolves to `[]` if there are none, and fails with ENOTFOUND for an unknown name. */
export function resolve<K extends keyof DnsRecords>(
  name: string,
  type: K,
  options?: DnsOptions & Cancellable,
): Future<DnsRecords[K][]> {
  checkName('name', name);
  checkOneOf('type', type, TYPES);
  checkOptions('options', options, QUERY_OPTIONS);
  const backend = currentBackend();
  return dnsOperation<DnsRecords[K][]>(backend, `the ${type} records of ${name}`, options, (reply) =>
    hooksFor(backend, 'dns').resolve({ name, type, servers: options?.servers }, reply),
  ).future;
}

/** Looks up the names of an address. With `verify`, it keeps only those that resolve back to `ip`. */
export function reverseLookup(
  ip: string,
  options?: DnsOptions &
    Cancellable & {
      /** Keeps only the names that resolve back to `ip`. The default is false. */
      verify?: boolean | undefined;
    },
): Future<string[]> {
  if (typeof ip !== 'string' || !isIP(ip)) throw wrongType('ip', 'an IPv4 or IPv6 address', ip);
  checkOptions('options', options, { ...QUERY_OPTIONS, verify: checkBoolean });
  const backend = currentBackend();
  const servers = options?.servers;
  const query = (reply: Reply<string[]>): Cancel => queryNames(backend, ip, servers, reply);
  return dnsOperation<string[]>(backend, `the names of ${ip}`, options, (reply) =>
    options?.verify ? chain(reply, query, (names) => confirmNames(backend, ip, names, servers, reply)) : query(reply),
  ).future;
}
