import dns from 'node:dns';
import { promisify } from 'node:util';
import type { Reply } from '@anyevent/core/backend';
import { here, type Life } from '../base/life.js';
import { methodsOf, notSimulated, route } from '../base/patch.js';
import { ChannelWrap, cares, GetAddrInfoReqWrap, GetNameInfoReqWrap } from '../base/private-api.js';
import type { NativeRequest } from '../base/private-types.js';
import { atOnce, errno } from './system-calls.js';

const TTL = 60;

/** The records, or undefined for a name that the simulation does not know. */
function ask(question: (reply: Reply<string[]>) => unknown): string[] | undefined {
  try {
    return atOnce(question);
  } catch {
    return undefined;
  }
}

function complete(life: Life, request: NativeRequest, ...outcome: unknown[]): number {
  life.later('poll', () => request.oncomplete?.(...outcome));
  return 0;
}

function getaddrinfo(life: Life, _real: unknown, request: NativeRequest, name: string, family: number): number {
  const found = ask((reply) => life.kernel.dns.lookup(name, reply)) ?? [];
  // Loopback is the only IPv6 address.
  const addresses = family === 6 ? found.filter((ip) => ip === '127.0.0.1').map(() => '::1') : found;
  return addresses.length > 0 ? complete(life, request, 0, addresses) : complete(life, request, errno('EAI_NONAME'));
}

function getnameinfo(life: Life, _real: unknown, request: NativeRequest, ip: string, port: number): number {
  const [name] = ask((reply) => life.kernel.dns.reverse(ip, reply)) ?? [];
  return name ? complete(life, request, 0, name, String(port)) : complete(life, request, errno('EAI_NONAME'));
}

/** `method` is `getHostByAddr`, or 'query' and a type of record. */
function query(life: Life, method: string, request: NativeRequest, name: string): number {
  const { dns: names } = life.kernel;
  const type = method === 'queryA' || method === 'queryAny' ? 'A' : method === 'queryPtr' ? 'PTR' : 'NS';
  const records = ask((reply) =>
    method === 'getHostByAddr' ? names.reverse(name, reply) : names.resolve({ name, type, servers: undefined }, reply),
  );
  if (!records?.length) return complete(life, request, records ? 'ENODATA' : 'ENOTFOUND');
  const shown = method === 'queryAny' ? records.map((address) => ({ address, ttl: TTL, type })) : records;
  return complete(life, request, 0, shown, method === 'queryA' ? records.map(() => TTL) : undefined);
}

export function simulateDns(): void {
  route(cares, 'getaddrinfo', getaddrinfo);
  route(cares, 'getnameinfo', getnameinfo);
  for (const method of methodsOf(ChannelWrap.prototype).filter((name) => /^query|^getHostByAddr$/.test(name))) {
    route(ChannelWrap.prototype, method, (life, _real, request: NativeRequest, name: string) =>
      query(life, method, request, name),
    );
  }

  // These two have kept the real `getaddrinfo` and `getnameinfo`, so they take the way of their twins with callbacks.
  const [lookup, lookupService] = [promisify(dns.lookup), promisify(dns.lookupService)];
  route(dns.promises, 'lookup', (_life, _real, name: string, options: dns.LookupOneOptions = {}) =>
    lookup(name, options),
  );
  route(dns.promises, 'lookupService', (_life, _real, ip: string, port: number) => lookupService(ip, port));
  refuseKeptPromises(GetAddrInfoReqWrap.prototype, 'lookup');
  refuseKeptPromises(GetNameInfoReqWrap.prototype, 'lookupService');
}

/** A module may have kept the original function. That gives its request a `resolve` just before it calls the system. */
function refuseKeptPromises(requests: object, name: string): void {
  Object.defineProperty(requests, 'resolve', {
    configurable: true,
    set(value: unknown): void {
      const life = here();
      if (life) throw notSimulated(life, `a dns.promises.${name} from before the import of sim/node`);
      Object.defineProperty(this, 'resolve', { value, writable: true, enumerable: true, configurable: true });
    },
  });
}
