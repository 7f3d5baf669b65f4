import { AnyEventError } from '../base/errors.js';
import type { Address } from '../contract/address.js';
import { type Backend, hooksFor } from '../contract/backend.js';
import type { DnsRecords } from '../contract/network.js';
import { dnsOperation } from '../dns/dns.js';
import { queryAddresses } from '../dns/queries.js';
import type { Watcher } from '../loop/watcher.js';
import { type ConnectOptions, describeEndpoint, type ParsedEndpoint } from './endpoint.js';
import { isIP } from './ip.js';
import { interleaveFamilies, orderSrv } from './ordering.js';
import { portNumber } from './services.js';

interface Target {
  host: string;
  port: number | string;
}

/** The addresses that an endpoint stands for, in the order in which to try them. Names are resolved as they come up. */
export class Candidates {
  /** Of the current target. */
  readonly addresses: Address[] = [];
  private targets: Target[] = [];
  private srvName: string | undefined;
  private query: Watcher | undefined;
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
    } else if (!isIP(endpoint.host)) {
      this.targets.push(endpoint);
      if (endpoint.srv) this.srvName = `${serviceLabels(endpoint.srv)}.${endpoint.host}`;
    } else {
      this.addAddresses(endpoint, [endpoint.host]);
    }
  }

  get resolving(): boolean {
    return this.query?.active ?? false;
  }

  get hasTargets(): boolean {
    return this.targets.length > 0;
  }

  /** Takes the next step of resolution, and then calls `done`, whatever came of it. */
  resolveMore(done: () => void): void {
    if (this.srvName) this.findTargets(this.srvName, done);
    else this.findAddresses(this.targets[0] as Target, done);
  }

  pause(): void {
    this.query?.stop();
  }

  private findTargets(name: string, done: () => void): void {
    const { backend, options } = this;
    const query = dnsOperation<DnsRecords['SRV'][]>(backend, `the SRV records of ${name}`, options.dns, (reply) =>
      hooksFor(backend, 'dns').resolve({ name, type: 'SRV', servers: options.dns?.servers }, reply),
    );
    this.query = query;
    const use = (records: DnsRecords['SRV'][]): void => {
      this.srvName = undefined;
      // With no records the endpoint's own host and port stay. A target of "." says that there is no such service.
      if (records.length > 0) {
        const usable = records.filter((record) => record.name !== '' && record.name !== '.');
        this.targets = orderSrv(usable).map((record) => ({ host: record.name, port: record.port }));
        if (usable.length === 0) this.onFailure(name, new AnyEventError('ENOTFOUND', 'the service is not offered'));
      }
      done();
    };
    query.whenDone(use, () => use([]));
  }

  private findAddresses(target: Target, done: () => void): void {
    const { backend, options } = this;
    const query = dnsOperation<string[]>(backend, `the addresses of ${target.host}`, options.dns, (reply) => {
      portNumber(target.port);
      return queryAddresses(backend, target.host, options.dns?.servers, reply);
    });
    this.query = query;
    query.whenDone(
      (hosts) => {
        this.targets.shift();
        this.addAddresses(target, hosts);
        done();
      },
      (error) => {
        this.targets.shift();
        this.onFailure(describeEndpoint(target), error);
        done();
      },
    );
  }

  private addAddresses(target: Target, hosts: string[]): void {
    const local = this.options.localAddress;
    const reachable = local ? hosts.filter((host) => host.includes(':') === local.includes(':')) : hosts;
    try {
      const port = portNumber(target.port);
      if (reachable.length === 0)
        throw new AnyEventError('EAFNOSUPPORT', `it has no address in the family of ${local}`);
      for (const host of interleaveFamilies(reachable)) this.addresses.push({ host, port });
    } catch (error) {
      this.onFailure(describeEndpoint(target), error);
    }
  }
}

/** 'imap', '_imap' and '_imap._tcp' all mean the last. */
function serviceLabels(service: string): string {
  const named = service.startsWith('_') ? service : `_${service}`;
  return named.includes('.') ? named : `${named}._tcp`;
}
