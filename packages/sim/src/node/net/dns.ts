import dns from 'node:dns';
import { promisify } from 'node:util';
import type { Reply } from '@anyevent/core/backend';
import { currentProcess, type NodeProcess } from '../base/node-process.js';
import { methodsOf, notSimulated, route } from '../base/patch.js';
import { ChannelWrap, cares, GetAddrInfoReqWrap, GetNameInfoReqWrap } from '../base/private-api.js';
import type { NativeRequest } from '../base/private-types.js';
import { callSync, errno } from './system-calls.js';

const TTL = 60;
/** The methods of a resolver that ask a name server. */
export const QUERIES = methodsOf(ChannelWrap.prototype).filter((name) => /^query|^getHostByAddr$/.test(name));

/** Returns the records, or undefined for a name that the simulation does not know. */
function lookUp(query: (reply: Reply<string[]>) => unknown): string[] | undefined {
  try {
    return callSync(query);
  } catch {
    return undefined;
  }
}

function complete(proc: NodeProcess, request: NativeRequest, ...outcome: unknown[]): number {
  proc.later('poll', () => request.oncomplete?.(...outcome));
  return 0;
}

function getaddrinfo(proc: NodeProcess, _real: unknown, request: NativeRequest, name: string, family: number): number {
  const found = lookUp((reply) => proc.kernel.dns.lookup(name, reply)) ?? [];
  // Loopback is the only IPv6 address.
  const addresses = family === 6 ? found.filter((ip) => ip === '127.0.0.1').map(() => '::1') : found;
  return addresses.length > 0 ? complete(proc, request, 0, addresses) : complete(proc, request, errno('EAI_NONAME'));
}

function getnameinfo(proc: NodeProcess, _real: unknown, request: NativeRequest, ip: string, port: number): number {
  const [name] = lookUp((reply) => proc.kernel.dns.reverse(ip, reply)) ?? [];
  return name ? complete(proc, request, 0, name, String(port)) : complete(proc, request, errno('EAI_NONAME'));
}

/** `method` is `getHostByAddr`, or 'query' and a type of record. */
function query(proc: NodeProcess, method: string, request: NativeRequest, name: string): number {
  const { dns: names } = proc.kernel;
  const type = method === 'queryA' || method === 'queryAny' ? 'A' : method === 'queryPtr' ? 'PTR' : 'NS';
  const records = lookUp((reply) =>
    method === 'getHostByAddr' ? names.reverse(name, reply) : names.resolve({ name, type, servers: undefined }, reply),
  );
  if (!records?.length) return complete(proc, request, records ? 'ENODATA' : 'ENOTFOUND');
  const shown = method === 'queryAny' ? records.map((address) => ({ address, ttl: TTL, type })) : records;
  return complete(proc, request, 0, shown, method === 'queryA' ? records.map(() => TTL) : undefined);
}

export function simulateDns(): void {
  route(cares, 'getaddrinfo', getaddrinfo);
  route(cares, 'getnameinfo', getnameinfo);
  for (const method of QUERIES) {
    route(ChannelWrap.prototype, method, (proc, _real, request: NativeRequest, name: string) =>
      query(proc, method, request, name),
    );
  }

  // These two functions saved the real `getaddrinfo` and `getnameinfo`, so they are redirected to the callback
  // versions.
  const [lookup, lookupService] = [promisify(dns.lookup), promisify(dns.lookupService)];
  route(dns.promises, 'lookup', (_proc, _real, name: string, options: dns.LookupOneOptions = {}) =>
    lookup(name, options),
  );
  route(dns.promises, 'lookupService', (_proc, _real, ip: string, port: number) => lookupService(ip, port));
  refuseKeptPromises(GetAddrInfoReqWrap.prototype, 'lookup');
  refuseKeptPromises(GetNameInfoReqWrap.prototype, 'lookupService');
}

/** A module may have saved the original function, which sets `resolve` on its request just before the system call. */
function refuseKeptPromises(requests: object, name: string): void {
  Object.defineProperty(requests, 'resolve', {
    configurable: true,
    set(value: unknown): void {
      const proc = currentProcess();
      if (proc) throw notSimulated(proc, `a dns.promises.${name} from before the import of sim/node`);
      Object.defineProperty(this, 'resolve', { value, writable: true, enumerable: true, configurable: true });
    },
  });
}
