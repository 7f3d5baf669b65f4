import { isIP } from '../address/ip.js';
import { portNumber } from '../address/services.js';
import { AnyEventError } from '../base/errors.js';
import type { Address, InetAddress } from '../contract/address.js';
import { type Backend, hooksFor } from '../contract/backend.js';
import type { DnsRecords } from '../contract/network.js';
import { dnsOperation } from '../dns/dns.js';
import type { Watcher } from '../loop/watcher.js';
import { AddressQuery } from './address-query.js';
import { type ConnectOptions, describeEndpoint, type ParsedEndpoint } from './endpoint.js';
import { interleaveFamilies, orderSrv } from './ordering.js';

/** A host's name, which may stand for many addresses, and a port. */
type Target = InetAddress;

/** The name of an endpoint's SRV records, and where to go if it has none. */
interface Service {
  name: string;
  fallback: { host: string; port: number | string };
}

/** The addresses that an endpoint stands for, in the order in which to try them. Names are resolved as they come up. */
export class Candidates {
  /** Of the current target. */
  readonly addresses: Address[] = [];
  private targets: Target[] = [];
  /** The hosts that the current target has given so far. */
  private readonly seen = new Set<string>();
  private service: Service | undefined;
  private query: Watcher | AddressQuery | undefined;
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
      this.useOwn(endpoint);
      const [target] = this.targets;
      if (!target || !isIP(target.host)) return;
      this.addAddresses(target, [target.host]);
      this.endTarget(target);
    }
  }

  get resolving(): boolean {
    return this.query?.active ?? false;
  }

  /** Whether there is more to resolve. */
  get hasTargets(): boolean {
    return this.service !== undefined || this.targets.length > 0;
  }

  /** Takes the next step of resolution, and calls `progress` for each answer, whatever came of it. */
  resolveMore(progress: () => void): void {
    if (this.service) this.findTargets(this.service, progress);
    else this.findAddresses(this.targets[0] as Target, progress);
  }

  pause(): void {
    this.query?.stop();
  }

  private findTargets({ name, fallback }: Service, progress: () => void): void {
    const { backend, options } = this;
    const query = dnsOperation<DnsRecords['SRV'][]>(backend, `the SRV records of ${name}`, options.dns, (reply) =>
      hooksFor(backend, 'dns').resolve({ name, type: 'SRV', servers: options.dns?.servers }, reply),
    );
    this.query = query;
    const use = (records: DnsRecords['SRV'][]): void => {
      this.service = undefined;
      // A target of "." says that there is no such service.
      const usable = records.filter((record) => record.name !== '' && record.name !== '.');
      this.targets = orderSrv(usable).map((record) => ({ host: record.name, port: record.port }));
      if (records.length === 0) this.useOwn(fallback);
      else if (usable.length === 0) this.onFailure(name, new AnyEventError('ENOTFOUND', 'the service is not offered'));
      progress();
    };
    query.whenDone(use, () => use([]));
  }

  /** The target stays until all its answers are in, so that a paused search can start over. */
  private findAddresses(target: Target, progress: () => void): void {
    this.query = new AddressQuery(this.backend, target.host, this.options.dns, (hosts, last, failure) => {
      this.addAddresses(target, hosts);
      if (last) this.endTarget(target, failure);
      progress();
    });
  }

  private addAddresses({ port }: Target, hosts: string[]): void {
    const local = this.options.localAddress;
    const reachable = local ? hosts.filter((host) => host.includes(':') === local.includes(':')) : hosts;
    const fresh = [...new Set(reachable)].filter((host) => !this.seen.has(host));
    for (const host of fresh) this.seen.add(host);
    // A family that answered late has not had its turn yet.
    const waiting = this.addresses.splice(0) as InetAddress[];
    this.addresses.push(...interleaveFamilies([...fresh.map((host) => ({ host, port })), ...waiting]));
  }

  private endTarget(target: Target, failure?: unknown): void {
    if (this.seen.size === 0) {
      const reason = `it has no address in the family of ${this.options.localAddress}`;
      this.onFailure(describeEndpoint(target), failure ?? new AnyEventError('EAFNOSUPPORT', reason));
    }
    this.seen.clear();
    this.targets.shift();
  }

  /** Makes the endpoint's own host and port the one target. */
  private useOwn(endpoint: Service['fallback']): void {
    try {
      this.targets = [{ host: endpoint.host, port: portNumber(endpoint.port) }];
    } catch (error) {
      this.onFailure(describeEndpoint(endpoint), error);
    }
  }
}

/** 'imap', '_imap' and '_imap._tcp' all mean the last. */
function serviceLabels(service: string): string {
  const named = service.startsWith('_') ? service : `_${service}`;
  return named.includes('.') ? named : `${named}._tcp`;
}
