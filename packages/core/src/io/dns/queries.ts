// These queries take a Reply, as a backend's hooks do, so that they can be combined without a Future for each step.

import type { Cancel, Reply } from '../../runtime/index.js';
import { AnyEventError, type Backend, hooksFor, toAnyEventError } from '../../runtime/index.js';
import { canonicalIP, isIP, pointerName } from '../address/ip.js';

type Servers = string[] | undefined;
type Query = (reply: Reply<string[]>) => Cancel;
export type QueryResult = string[] | AnyEventError;

const FAMILIES = ['AAAA', 'A'] as const;

/** Runs the queries concurrently, and calls `done` once all have ended. */
function runAll(queries: Query[], done: (results: QueryResult[]) => void): Cancel {
  const results: QueryResult[] = [];
  let missing = queries.length;
  const cancels = queries.map((query, index) => {
    const end = (result: QueryResult): void => {
      results[index] = result;
      if (--missing === 0) done(results);
    };
    return query({ resolve: end, reject: (error) => end(toAnyEventError(error)) });
  });
  if (queries.length === 0) done(results);
  return () => {
    for (const [index, cancel] of cancels.entries()) if (!results[index]) cancel?.();
  };
}

/** Returns the queries for the addresses of `name`: one to the system's resolver, or AAAA and A queries to `servers`. */
export function addressQueries(backend: Backend, name: string, servers: Servers): Query[] {
  if (isIP(name)) return [(reply) => void reply.resolve([name])];
  if (!servers) return [(reply) => hooksFor(backend, 'dns').lookup(name, reply)];
  return FAMILIES.map((type) => (reply) => hooksFor(backend, 'dns').resolve({ name, type, servers }, reply));
}

/** Returns the reason why the queries found no address, or undefined if they found one. */
export function noAddressError(name: string, results: QueryResult[]): AnyEventError | undefined {
  if (results.some((result) => Array.isArray(result) && result.length > 0)) return undefined;
  return results.findLast(isError) ?? new AnyEventError('ENOTFOUND', `${name} has no address`);
}

/** Resolves `name` to at least one address, or fails. */
export function queryAddresses(backend: Backend, name: string, servers: Servers, reply: Reply<string[]>): Cancel {
  return runAll(addressQueries(backend, name, servers), (results) => {
    const failure = noAddressError(name, results);
    if (failure) reply.reject(failure);
    else reply.resolve([...new Set(results.filter((result) => Array.isArray(result)).flat())]);
  });
}

export function queryNames(backend: Backend, ip: string, servers: Servers, reply: Reply<string[]>): Cancel {
  const dns = hooksFor(backend, 'dns');
  return servers ? dns.resolve({ name: pointerName(ip), type: 'PTR', servers }, reply) : dns.reverse(ip, reply);
}

/** Keeps the names that resolve to `ip`. */
export function confirmNames(
  backend: Backend,
  ip: string,
  names: string[],
  servers: Servers,
  reply: Reply<string[]>,
): Cancel {
  const wanted = canonicalIP(ip);
  // A PTR record that holds an address would otherwise confirm itself.
  const candidates = names.filter((name) => !isIP(name));
  const queries = candidates.map((name) => (each: Reply<string[]>) => queryAddresses(backend, name, servers, each));
  return runAll(queries, (results) => {
    const confirmed = candidates.filter((_, index) => {
      const result = results[index];
      return Array.isArray(result) && result.some((address) => canonicalIP(address) === wanted);
    });
    // A name server's failure to answer does not prove that a name is wrong.
    const unknown = results.filter(isError).find((error) => error.code !== 'ENOTFOUND');
    if (confirmed.length === 0 && unknown) reply.reject(unknown);
    else reply.resolve(confirmed);
  });
}

function isError(result: QueryResult): result is AnyEventError {
  return !Array.isArray(result);
}
