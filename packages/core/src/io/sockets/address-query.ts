import { type Backend, type DnsOptions, TimerWatcher, toAnyEventError, type Watcher } from '../../runtime/index.js';
import { dnsOperation } from '../dns/dns.js';
import { addressQueries, noAddressError, type QueryResult } from '../dns/queries.js';

/** How long IPv4 addresses wait for the IPv6 answer (RFC 8305). */
const RESOLUTION_DELAY = 50;

/** Receives a name's addresses. `failure` is set only in the last call, and only if no address was found. */
type AddressReport = (hosts: string[], last: boolean, failure?: unknown) => void;

/** Reports a name's addresses as they arrive, so that a slow query for one family does not delay the other. */
export class AddressQuery {
  private readonly backend: Backend;
  private readonly name: string;
  private readonly report: AddressReport;
  private readonly queries: Watcher[];
  private readonly results: QueryResult[] = [];
  private readonly unreported: string[] = [];
  private delay: Watcher | undefined;

  constructor(backend: Backend, name: string, options: DnsOptions | undefined, report: AddressReport) {
    this.backend = backend;
    this.name = name;
    this.report = report;
    this.queries = addressQueries(backend, name, options?.servers).map((query) => {
      const operation = dnsOperation(backend, `the addresses of ${name}`, options, query);
      operation.whenDone(
        (hosts) => this.answered(hosts),
        (error) => this.answered(toAnyEventError(error)),
      );
      return operation;
    });
  }

  get active(): boolean {
    return this.queries.some((query) => query.active);
  }

  stop(): void {
    this.delay?.stop();
    for (const query of this.queries) query.stop();
  }

  private answered(result: QueryResult): void {
    const { results, unreported } = this;
    results.push(result);
    // IPv6 addresses are reported at once, so any that are waiting here are IPv4, and belong second.
    if (Array.isArray(result)) unreported.unshift(...result);
    const reportSome = (): void => this.report(unreported.splice(0), false);
    if (results.length === this.queries.length) {
      this.stop();
      this.report(unreported, true, noAddressError(this.name, results));
    } else if (unreported.some((host) => host.includes(':'))) {
      reportSome();
    } else if (unreported.length > 0) {
      this.delay = new TimerWatcher(this.backend.loop, RESOLUTION_DELAY, reportSome).start();
    }
  }
}
