import type { InetAddress } from '@anyevent/core/backend';

const MAPPED = '::ffff:';

export function isV6(host: string): boolean {
  return host.includes(':');
}

export function isWildcard(host: string): boolean {
  return host === '0.0.0.0' || host === '::';
}

export function isLoopback(host: string): boolean {
  return host.startsWith('127.') || host === '::1';
}

export function loopbackLike(host: string): string {
  return isV6(host) ? '::1' : '127.0.0.1';
}

/** Returns the canonical spelling of an IP address. An IPv4-mapped address becomes its IPv4 address. */
export function normalize(host: string): string {
  if (!isV6(host)) return host;
  if (host.startsWith(MAPPED) && host.includes('.')) return host.slice(MAPPED.length);
  return new URL(`http://[${host.replace(/%.*/, '')}]`).hostname.slice(1, -1);
}

/** Whether a socket bound to `bound` gets what is sent to `host`. The IPv6 wildcard serves IPv4 too. */
export function covers(bound: string, host: string): boolean {
  return bound === host || bound === '::' || (bound === '0.0.0.0' && !isV6(host));
}

/** Returns `address` as a socket that is bound to `bound` reports it. */
export function seenFrom(bound: string, { host, port }: InetAddress): InetAddress {
  return { host: isV6(bound) && !isV6(host) ? MAPPED + host : host, port };
}

/** Returns the address of the machine with this zero-based index. */
export function machineAddress(index: number): string {
  return `10.${Math.floor(index / 254 / 256)}.${Math.floor(index / 254) % 256}.${(index % 254) + 1}`;
}
