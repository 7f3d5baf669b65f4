import { AnyEventError } from '../base/errors.js';
import type { Watcher } from '../loop/watcher.js';
import { Connector } from '../net/connector.js';
import { describeEndpoint, type ParsedEndpoint } from '../net/endpoint.js';
import type { Stream } from '../streams/stream.js';
import type { Engine } from './engine.js';
import type { HandleOptions } from './options.js';

/** The `connect` option: getting a connection, and another one when `retry` is called. */
export class Connecting {
  readonly label: string;
  private readonly engine: Engine;
  private readonly connector: Connector;
  private readonly tlsRole: HandleOptions['tls'];
  private attempt: Watcher | undefined;

  constructor(engine: Engine, endpoint: ParsedEndpoint, options: HandleOptions) {
    this.label = describeEndpoint(endpoint);
    this.engine = engine;
    this.connector = new Connector(engine.loop.backend, endpoint, options);
    this.tlsRole = options.tls;
  }

  start(): void {
    const { engine, connector } = this;
    if (this.tlsRole) engine.startTls(this.tlsRole);
    if (!engine.open) return;
    const deadline = engine.loop.driver.now() + (connector.timeout || Infinity);
    const attempt = connector.connect();
    this.attempt = attempt;
    attempt.whenDone(
      (stream) => this.connected(stream, deadline),
      (error) => engine.failNow(error as AnyEventError, engine.listeners.onConnectError),
    );
  }

  stop(): void {
    this.attempt?.stop();
  }

  private connected(stream: Stream, deadline: number): void {
    const { engine } = this;
    this.attempt = undefined;
    stream.configure(engine.settings);
    engine.attach(stream);
    engine.tls?.limitHandshake(deadline);
    engine.reportFailure();
    if (engine.open) engine.listeners.onConnect?.call(engine.loop, engine.handle, () => this.retry(stream));
  }

  private retry(stream: Stream): void {
    const { engine } = this;
    if (!engine.open || engine.transport !== stream) return;
    this.connector.record(stream.label, new AnyEventError('ECONNABORTED', 'dropped by retry()'));
    engine.dropConnection(new AnyEventError('ECANCELED', `retry() dropped the connection to ${stream.label}`));
    this.start();
  }
}
