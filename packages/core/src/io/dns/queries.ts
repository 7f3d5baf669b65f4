// These queries take a Reply, as a backend's hooks do, so that they can be combined without a Future for each step.

import type { Cancel, Reply } from '../../runtime/index.js';
import { AnyEventError, type Backend, hooksFor, toAnyEventError } from '../../runtime/index.js';
import { canonicalIP, isIP, pointerName } from '../address/ip.js';

type Servers = string[] | undefined;
type Query = (reply: Reply<string[]>) => Cancel;
export type Outcome = string[] | AnyEventError;

const FAMILIES = ['AAAA', 'A'] as const;

/** Runs the queries side by side, and reports once all have ended. */
function together(queries: Query[], done: (outcomes: Outcome[]) => void): Cancel {
  const outcomes: Outcome[] = [];
  let missing = queries.length;
  const cancels = queries.map((query, index) => {
    const end = (outcome: Outcome): void => {
      outcomes[index] = outcome;
      if (--missing === 0) done(outcomes);
    };
    return query({ resolve: end, reject: (error) => end(toAnyEventError(error)) });
  });
  if (queries.length === 0) done(outcomes);
  return () => {
    for (const [index, cancel] of cancels.entries()) if (!outcomes[index]) cancel?.();
  };
}

/** What to ask for the addresses of `name`: the system's resolver once, or `servers` for IPv6 and then for IPv4. */
export function addressQueries(backend: Backend, name: string, servers: Servers): Query[] {
  if (isIP(name)) return [(reply) => void reply.resolve([name])];
  if (!servers) return [(reply) => hooksFor(backend, 'dns').lookup(name, reply)];
  return FAMILIES.map((type) => (reply) => hooksFor(backend, 'dns').resolve({ name, type, servers }, reply));
}

/** Why those queries gave no address, or undefined if they gave one. */
export function noAddress(name: string, outcomes: Outcome[]): AnyEventError | undefined {
  if (outcomes.some((outcome) => Array.isArray(outcome) && outcome.length > 0)) return undefined;
  return outcomes.findLast(isError) ?? new AnyEventError('ENOTFOUND', `${name} has no address`);
}

/** Gives at least one address. */
export function queryAddresses(backend: Backend, name: string, servers: Servers, reply: Reply<string[]>): Cancel {
  return together(addressQueries(backend, name, servers), (outcomes) => {
    const failure = noAddress(name, outcomes);
    if (failure) reply.reject(failure);
    else reply.resolve([...new Set(outcomes.filter((outcome) => Array.isArray(outcome)).flat())]);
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
  return together(queries, (outcomes) => {
    const confirmed = candidates.filter((_, index) => {
      const outcome = outcomes[index];
      return Array.isArray(outcome) && outcome.some((address) => canonicalIP(address) === wanted);
    });
    // A name server that did not answer is no proof that a name is false.
    const unknown = outcomes.filter(isError).find((error) => error.code !== 'ENOTFOUND');
    if (confirmed.length === 0 && unknown) reply.reject(unknown);
    else reply.resolve(confirmed);
  });
}

function isError(outcome: Outcome): outcome is AnyEventError {
  return !Array.isArray(outcome);
}
