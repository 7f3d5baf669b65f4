import type { Backend, DnsOptions, Watcher } from '../../runtime/index.js';
import { TimerWatcher, toAnyEventError } from '../../runtime/index.js';
import { dnsOperation } from '../dns/dns.js';
import { addressQueries, noAddress, type Outcome } from '../dns/queries.js';

/** RFC 8305's time for which IPv4 addresses wait for the IPv6 answer. */
const RESOLUTION_DELAY = 50;

/** Hears of a name's addresses. `failure` comes only with the last report, and only if there were none at all. */
export type AddressReport = (hosts: string[], last: boolean, failure?: unknown) => void;

/** Reports a name's addresses as they come, so that a family whose query goes unanswered does not hold up the other. */
export class AddressQuery {
  private readonly backend: Backend;
  private readonly name: string;
  private readonly report: AddressReport;
  private readonly queries: Watcher[];
  private readonly outcomes: Outcome[] = [];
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

  private answered(outcome: Outcome): void {
    const { outcomes, unreported } = this;
    outcomes.push(outcome);
    // IPv6 addresses are reported at once, so any that wait here are IPv4, and go second.
    if (Array.isArray(outcome)) unreported.unshift(...outcome);
    const reportSome = (): void => this.report(unreported.splice(0), false);
    if (outcomes.length === this.queries.length) {
      this.stop();
      this.report(unreported, true, noAddress(this.name, outcomes));
    } else if (unreported.some((host) => host.includes(':'))) {
      reportSome();
    } else if (unreported.length > 0) {
      this.delay = new TimerWatcher(this.backend.loop, RESOLUTION_DELAY, reportSome).start();
    }
  }
}
