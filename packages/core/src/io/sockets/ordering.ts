import type { DnsRecords, InetAddress } from '../../runtime/index.js';

type Srv = DnsRecords['SRV'];

/** Sorts SRV records by priority, and within a priority at random in proportion to their weights (RFC 2782). */
export function orderSrv(records: readonly Srv[]): Srv[] {
  // Sorting by exponential draws equals drawing the records one by one. Weight 0 gets a very small probability.
  const drawn = records.map((record) => ({ record, draw: -Math.log(1 - Math.random()) / (record.weight || 1e-3) }));
  return drawn.sort((a, b) => a.record.priority - b.record.priority || a.draw - b.draw).map(({ record }) => record);
}

/** Alternates the address families, starting with the one that the resolver put first (RFC 8305). */
export function interleaveFamilies(addresses: readonly InetAddress[]): InetAddress[] {
  const firstIsV6 = addresses[0]?.host.includes(':');
  const preferred = addresses.filter(({ host }) => host.includes(':') === firstIsV6);
  const other = addresses.filter(({ host }) => host.includes(':') !== firstIsV6);
  return addresses.flatMap((_, index) => [preferred[index], other[index]]).filter((address) => address !== undefined);
}
