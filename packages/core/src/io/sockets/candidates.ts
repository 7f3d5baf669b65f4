import type { Address, DnsRecords, InetAddress, Watcher } from '../../runtime/index.js';
import { AnyEventError, type Backend, hooksFor } from '../../runtime/index.js';
import { isIP } from '../address/ip.js';
import { portNumber } from '../address/services.js';
import { dnsOperation } from '../dns/dns.js';
import { AddressQuery } from './address-query.js';
import { type ConnectOptions, describeEndpoint, type ParsedEndpoint } from './endpoint.js';
import { interleaveFamilies, orderSrv } from './ordering.js';

/** A host name, which may have many addresses, and a port. */
interface HostTarget extends InetAddress {
  /** The addresses that have been found so far. */
  seen: Set<string>;
  query?: AddressQuery;
}

/** The name of an endpoint's SRV records, and the host and port to use if there are none. */
interface SrvLookup {
  name: string;
  fallback: { host: string; port: number | string };
  query?: Watcher;
}

/** The addresses of an endpoint, in the order in which to try them. Names are resolved on demand. */
export class Candidates {
  /** The addresses that have been found and not tried yet. */
  readonly addresses: Address[] = [];
  /** The targets, best first. Each stays until it is fully resolved, so that a paused query can be repeated. */
  private readonly targets = new Set<HostTarget>();
  private service: SrvLookup | undefined;
  private latestQuery: Watcher | AddressQuery | undefined;
  private readonly backend: Backend;
  private readonly options: ConnectOptions;
  private readonly onFailure: (what: string, error: unknown) => void;

  constructor(
    backend: Backend,
    endpoint: ParsedEndpoint,
    options: ConnectOptions,
    onFailure: (what: string, error: unknown) => void,
  ) {
    this.backend = backend;
    this.options = options;
    this.onFailure = onFailure;
    if ('path' in endpoint) {
      this.addresses.push(endpoint);
    } else if (endpoint.srv && !isIP(endpoint.host)) {
      this.service = { name: `${serviceLabels(endpoint.srv)}.${endpoint.host}`, fallback: endpoint };
    } else {
      this.useEndpointHost(endpoint);
      const [target] = this.targets;
      if (!target || !isIP(target.host)) return;
      this.addAddresses(target, [target.host]);
      this.endTarget(target);
    }
  }

  /** Whether any DNS query is running. */
  get resolving(): boolean {
    return this.lookups.some(({ query }) => query?.active);
  }

  /** Whether the query of the latest `resolveMore` is running. */
  get resolvingLatest(): boolean {
    return this.latestQuery?.active ?? false;
  }

  /** Whether a name is still to be queried. */
  get hasMore(): boolean {
    return this.lookups.some(({ query }) => !query?.active);
  }

  /** Starts the next query while earlier ones continue. Calls `progress` after each answer or failure. */
  resolveMore(progress: () => void): void {
    const target = [...this.targets].find(({ query }) => !query?.active);
    if (target) this.findAddresses(target, progress);
    else if (this.service) this.findTargets(this.service, progress);
  }

  pause(): void {
    for (const { query } of this.lookups) query?.stop();
  }

  private get lookups(): (SrvLookup | HostTarget)[] {
    return this.service ? [this.service] : [...this.targets];
  }

  private findTargets(service: SrvLookup, progress: () => void): void {
    const { backend, options } = this;
    const { name, fallback } = service;
    const servers = options.dns?.servers;
    const query = dnsOperation<DnsRecords['SRV'][]>(backend, `the SRV records of ${name}`, options.dns, (reply) =>
      hooksFor(backend, 'dns').resolve({ name, type: 'SRV', servers, search: !servers }, reply),
    );
    service.query = query;
    this.latestQuery = query;
    const use = (records: DnsRecords['SRV'][]): void => {
      this.service = undefined;
      // A target of "." means that the service is not offered.
      const usable = records.filter((record) => record.name !== '' && record.name !== '.');
      for (const record of orderSrv(usable)) this.addTarget(record.name, record.port);
      if (records.length === 0) this.useEndpointHost(fallback);
      else if (usable.length === 0) this.onFailure(name, new AnyEventError('ENOTFOUND', 'the service is not offered'));
      progress();
    };
    query.whenDone(use, () => use([]));
  }

  private findAddresses(target: HostTarget, progress: () => void): void {
    target.query = new AddressQuery(this.backend, target.host, this.options.dns, (hosts, last, failure) => {
      this.addAddresses(target, hosts);
      if (last) this.endTarget(target, failure);
      progress();
    });
    this.latestQuery = target.query;
  }

  private addAddresses({ port, seen }: HostTarget, hosts: string[]): void {
    const local = this.options.localAddress;
    const reachable = local ? hosts.filter((host) => host.includes(':') === local.includes(':')) : hosts;
    const fresh = [...new Set(reachable)].filter((host) => !seen.has(host));
    for (const host of fresh) seen.add(host);
    // New addresses go first, because those from an earlier answer have already had a turn.
    const waiting = this.addresses.splice(0) as InetAddress[];
    this.addresses.push(...interleaveFamilies([...fresh.map((host) => ({ host, port })), ...waiting]));
  }

  private addTarget(host: string, port: number): void {
    this.targets.add({ host, port, seen: new Set() });
  }

  private endTarget(target: HostTarget, failure?: unknown): void {
    if (target.seen.size === 0) {
      const reason = `it has no address in the family of ${this.options.localAddress}`;
      this.onFailure(describeEndpoint(target), failure ?? new AnyEventError('EAFNOSUPPORT', reason));
    }
    this.targets.delete(target);
  }

  /** Makes the endpoint's own host and port the only target. */
  private useEndpointHost(endpoint: SrvLookup['fallback']): void {
    try {
      this.addTarget(endpoint.host, portNumber(endpoint.port));
    } catch (error) {
      this.onFailure(describeEndpoint(endpoint), error);
    }
  }
}

/** Expands 'imap' and '_imap' to '_imap._tcp'. */
function serviceLabels(service: string): string {
  const named = service.startsWith('_') ? service : `_${service}`;
  return named.includes('.') ? named : `${named}._tcp`;
}
