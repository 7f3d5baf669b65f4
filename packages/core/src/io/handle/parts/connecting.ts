import type { Backend, Stream, Watcher } from '../../../runtime/index.js';
import { AnyEventError } from '../../../runtime/index.js';
import { Connector } from '../../sockets/connector.js';
import { type ConnectOptions, describeEndpoint, type ParsedEndpoint } from '../../sockets/endpoint.js';

export interface ConnectReports {
  /** `deadline` is when `connectTimeout` ends, on the loop's clock. */
  connected(stream: Stream, deadline: number): void;
  /** No address is left, or the time is up. */
  notConnected(error: AnyEventError): void;
}

/** The `connect` option: getting a connection, and after `reject` another one, to the next address. */
export class Connecting {
  readonly label: string;
  private readonly backend: Backend;
  private readonly reports: ConnectReports;
  private readonly connector: Connector;
  private attempt: Watcher | undefined;

  constructor(backend: Backend, endpoint: ParsedEndpoint, options: ConnectOptions, reports: ConnectReports) {
    this.label = describeEndpoint(endpoint);
    this.backend = backend;
    this.reports = reports;
    this.connector = new Connector(backend, endpoint, options);
  }

  start(): void {
    const { connector, reports } = this;
    const { driver } = this.backend.loop;
    const period = connector.timeout || Infinity;
    const deadline = driver.now() + period;
    const attempt = connector.connect();
    this.attempt = attempt;
    attempt.whenDone(
      (stream) => {
        this.attempt = undefined;
        // Only a stall of our own lets a connection come this late, and a handshake must not pay for that.
        reports.connected(stream, driver.now() > deadline ? driver.now() + period : deadline);
      },
      (error) => reports.notConnected(error as AnyEventError),
    );
  }

  /** Lists a connection that the user did not want among the failures, in case no other address answers. */
  reject(stream: Stream): void {
    this.connector.record(stream.label, new AnyEventError('ECONNABORTED', 'dropped by retry()'));
  }

  stop(): void {
    this.attempt?.stop();
  }
}
