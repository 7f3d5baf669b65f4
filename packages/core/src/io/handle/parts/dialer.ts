import { AnyEventError, type Backend, type Stream, type Watcher } from '../../../runtime/index.js';
import { Connector } from '../../sockets/connector.js';
import { type ConnectOptions, describeEndpoint, type ParsedEndpoint } from '../../sockets/endpoint.js';

export interface DialerDelegate {
  /** `deadline` is the time on the loop's clock at which `connectTimeout` expires. */
  connected(stream: Stream, deadline: number): void;
  /** Every address has failed, or `connectTimeout` has expired. */
  notConnected(error: AnyEventError): void;
}

/** Implements the `connect` option. After `reject`, another `start` connects to the next address. */
export class Dialer {
  readonly label: string;
  private readonly backend: Backend;
  private readonly delegate: DialerDelegate;
  private readonly connector: Connector;
  private attempt: Watcher | undefined;

  constructor(backend: Backend, endpoint: ParsedEndpoint, options: ConnectOptions, delegate: DialerDelegate) {
    this.label = describeEndpoint(endpoint);
    this.backend = backend;
    this.delegate = delegate;
    this.connector = new Connector(backend, endpoint, options);
  }

  start(): void {
    const { connector, delegate } = this;
    const { driver } = this.backend.loop;
    const period = connector.timeout || Infinity;
    const deadline = driver.now() + period;
    const attempt = connector.connect();
    this.attempt = attempt;
    attempt.whenDone(
      (stream) => {
        this.attempt = undefined;
        // A connection is this late only if the process stalled, so the handshake gets a fresh timeout.
        delegate.connected(stream, driver.now() > deadline ? driver.now() + period : deadline);
      },
      (error) => delegate.notConnected(error as AnyEventError),
    );
  }

  /** Records a connection that the user rejected as a failure, to be reported if no other address answers. */
  reject(stream: Stream): void {
    this.connector.record(stream.label, new AnyEventError('ECONNABORTED', 'dropped by retry()'));
  }

  stop(): void {
    this.attempt?.stop();
  }
}
