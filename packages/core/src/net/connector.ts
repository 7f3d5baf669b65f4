import { AnyEventError, toAnyEventError } from '../base/errors.js';
import type { Address } from '../contract/address.js';
import { type Backend, hooksFor } from '../contract/backend.js';
import type { Reply } from '../contract/reply.js';
import { Operation } from '../future/operation.js';
import type { Stream } from '../streams/stream.js';
import { TimerWatcher } from '../watchers/timer.js';
import { Candidates } from './candidates.js';
import { type ConnectOptions, DEFAULT_CONNECT_TIMEOUT, describeEndpoint, type ParsedEndpoint } from './endpoint.js';

/** RFC 8305's delay before the next address joins the race. */
const ADDRESS_DELAY = 250;
/** The next SRV target is a worse choice, so it waits longer; but a silent one must not use up the whole timeout. */
const TARGET_DELAY = 2000;

/** Races the addresses of an endpoint. It remembers which are left, so that a Handle's `retry` can go on. */
export class Connector {
  private readonly backend: Backend;
  private readonly endpoint: ParsedEndpoint;
  private readonly options: ConnectOptions;
  private readonly candidates: Candidates;
  private readonly attempts = new Map<Operation<Stream>, Address>();
  private readonly failures: { what: string; error: AnyEventError }[] = [];
  private stagger: TimerWatcher | undefined;
  private reply: Reply<Stream> | undefined;

  constructor(backend: Backend, endpoint: ParsedEndpoint, options: ConnectOptions) {
    this.backend = backend;
    this.endpoint = endpoint;
    const { localAddress, dns, connectTimeout, noDelay = true, keepAlive = false } = options;
    this.options = { localAddress, dns, connectTimeout, noDelay, keepAlive };
    this.candidates = new Candidates(backend, endpoint, this.options, (what, error) => this.record(what, error));
  }

  get timeout(): number {
    return this.options.connectTimeout ?? DEFAULT_CONNECT_TIMEOUT;
  }

  /** Connects to the first of the remaining addresses that answers. */
  connect(signal?: AbortSignal): Operation<Stream> {
    const description = `connecting to ${describeEndpoint(this.endpoint)}`;
    const expired = (): AnyEventError => this.failure();
    const spec = {
      kind: 'connect',
      description,
      signal,
      timeout: this.timeout,
      discard: close,
      expired,
      composite: true,
    };
    return new Operation<Stream>(this.backend.loop, spec, (reply) => {
      hooksFor(this.backend, 'path' in this.endpoint ? 'unix' : 'tcp');
      this.reply = reply;
      this.advance();
      return () => this.pause();
    });
  }

  record(what: string, error: unknown): void {
    this.failures.push({ what, error: toAnyEventError(error) });
  }

  private advance(): void {
    this.stagger?.stop();
    const { candidates } = this;
    const address = candidates.addresses.shift();
    if (address) this.attempt(address);
    else if (candidates.resolving) return;
    else if (candidates.hasTargets) candidates.resolveMore(() => this.stagger?.active || this.advance());
    else if (this.attempts.size === 0) this.reply?.reject(this.failure());
  }

  private attempt(address: Address): void {
    const { backend, candidates } = this;
    const what = describeEndpoint(address);
    const spec = { kind: 'connect', description: `trying ${what}`, discard: close };
    const attempt = new Operation<Stream>(backend.loop, spec, (reply) =>
      'path' in address
        ? hooksFor(backend, 'unix').connect(address, reply)
        : hooksFor(backend, 'tcp').connect({ ...address, localAddress: this.options.localAddress }, reply),
    );
    this.attempts.set(attempt, address);
    attempt.whenDone(
      (stream) => {
        this.attempts.delete(attempt);
        this.win(stream);
      },
      (error) => {
        this.attempts.delete(attempt);
        this.record(what, error);
        this.advance();
      },
    );
    if (candidates.addresses.length === 0 && !candidates.hasTargets) return;
    const delay = candidates.addresses.length > 0 || candidates.resolving ? ADDRESS_DELAY : TARGET_DELAY;
    this.stagger = new TimerWatcher(backend.loop, delay, () => this.advance()).start();
  }

  private win(stream: Stream): void {
    this.pause();
    stream.configure(this.options);
    if ('host' in this.endpoint) stream.hostName = this.endpoint.host;
    this.reply?.resolve(stream);
  }

  /** Stops all work. The addresses that had not answered yet can be tried again. */
  private pause(): void {
    this.stagger?.stop();
    this.candidates.pause();
    for (const attempt of this.attempts.keys()) attempt.stop();
    this.candidates.addresses.unshift(...this.attempts.values());
    this.attempts.clear();
  }

  /** With work still going on, this is the timeout's error. */
  private failure(): AnyEventError {
    const silent = [...this.attempts.values()].map(describeEndpoint);
    if (this.candidates.resolving) silent.push('the name server');
    for (const what of silent) this.record(what, new AnyEventError('ETIMEDOUT', `no answer in ${this.timeout} ms`));
    const cause = this.failures.at(-1)?.error;
    const list = this.failures.map(({ what, error }) =>
      error.cause ? `${what} ${error.code}` : `${what} ${error.code} (${error.message})`,
    );
    const message = `cannot connect to ${describeEndpoint(this.endpoint)}: tried ${list.join(', ')}`;
    return new AnyEventError(cause?.code ?? 'ETIMEDOUT', message, { cause });
  }
}

function close(stream: Stream): void {
  stream.close();
}
