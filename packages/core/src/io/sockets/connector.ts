import type { Address, Reply, Stream } from '../../runtime/index.js';
import {
  AnyEventError,
  type Backend,
  checkHonoured,
  hooksFor,
  Operation,
  TimerWatcher,
  toAnyEventError,
} from '../../runtime/index.js';
import { asciiName } from '../address/international.js';
import { Candidates } from './candidates.js';
import { type ConnectOptions, DEFAULT_CONNECT_TIMEOUT, describeEndpoint, type ParsedEndpoint } from './endpoint.js';
import { laterSocketOptions, pickSocketOptions, withSocketDefaults } from './socket-options.js';
import { connectUnix } from './unix-connect.js';

/** The delay before the next address is tried in parallel (RFC 8305). */
const ADDRESS_DELAY = 250;
/** How long an SRV target, or the query for its addresses, may take before the next target is tried in parallel. */
const TARGET_DELAY = 2000;

/** Races connections to an endpoint's addresses. It remembers the untried ones, so that a Handle can `retry`. */
export class Connector {
  private readonly backend: Backend;
  private readonly endpoint: ParsedEndpoint;
  private readonly options: ConnectOptions;
  private readonly candidates: Candidates;
  private readonly attempts = new Map<Operation<Stream>, Address>();
  private readonly failures: { what: string; error: AnyEventError }[] = [];
  /** The latest attempt for the current target. */
  private latestAttempt: Operation<Stream> | undefined;
  private addressDelay: TimerWatcher | undefined;
  private targetDelay: TimerWatcher | undefined;
  private reply: Reply<Stream> | undefined;

  constructor(backend: Backend, endpoint: ParsedEndpoint, options: ConnectOptions) {
    this.backend = backend;
    this.endpoint = endpoint;
    const { localAddress, localPort, dns, connectTimeout } = options;
    this.options = { localAddress, localPort, dns, connectTimeout, ...withSocketDefaults(options) };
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
      this.checkSupport();
      this.reply = reply;
      this.advance();
      return () => this.pause();
    });
  }

  record(what: string, error: unknown): void {
    this.failures.push({ what, error: toAnyEventError(error) });
  }

  private checkSupport(): void {
    const { backend, options } = this;
    const asked = { localPort: options.localPort, ...laterSocketOptions(options) };
    if ('path' in this.endpoint) hooksFor(backend, 'unix');
    else checkHonoured(backend, hooksFor(backend, 'tcp').connect, asked);
  }

  /** Takes the next step that is due: trying another address, resolving another target, or failing. */
  private advance(): void {
    const { candidates } = this;
    if (candidates.addresses.length > 0) {
      if (!this.addressDelay?.active) this.attempt(candidates.addresses.shift() as Address);
    } else if (candidates.hasMore) {
      const targetMayAnswer = candidates.resolvingLatest || this.latestAttempt?.active;
      if (!targetMayAnswer || !this.targetDelay?.active) this.nextTarget();
    } else if (!candidates.resolving && this.attempts.size === 0) {
      this.pause();
      this.reply?.reject(this.failure());
    }
  }

  private nextTarget(): void {
    this.latestAttempt = undefined;
    this.candidates.resolveMore(() => this.advance());
    this.restartTargetDelay();
  }

  private attempt(address: Address): void {
    const { backend, candidates } = this;
    const { localAddress, localPort } = this.options;
    const what = describeEndpoint(address);
    const spec = { kind: 'connect', description: `trying ${what}`, discard: close };
    const attempt = new Operation<Stream>(backend.loop, spec, (reply) =>
      'path' in address
        ? connectUnix(backend, address, reply)
        : hooksFor(backend, 'tcp').connect({ ...address, localAddress, localPort }, reply),
    );
    this.attempts.set(attempt, address);
    this.latestAttempt = attempt;
    attempt.whenDone(
      (stream) => {
        this.attempts.delete(attempt);
        this.succeed(stream);
      },
      (error) => {
        this.attempts.delete(attempt);
        this.record(what, error);
        this.addressDelay?.stop();
        this.advance();
      },
    );
    if (candidates.addresses.length > 0 || candidates.resolving) this.addressDelay = this.advanceAfter(ADDRESS_DELAY);
    this.restartTargetDelay();
  }

  private restartTargetDelay(): void {
    this.targetDelay?.stop();
    if (this.candidates.hasMore) this.targetDelay = this.advanceAfter(TARGET_DELAY);
  }

  private advanceAfter(delay: number): TimerWatcher {
    return new TimerWatcher(this.backend.loop, delay, () => this.advance()).start();
  }

  private succeed(stream: Stream): void {
    this.pause();
    stream.configure(pickSocketOptions(this.options));
    if ('host' in this.endpoint) stream.hostName = asciiName(this.endpoint.host);
    this.reply?.resolve(stream);
  }

  /** Stops all work. The addresses that had not answered yet can be tried again. */
  private pause(): void {
    this.addressDelay?.stop();
    this.targetDelay?.stop();
    this.candidates.pause();
    for (const attempt of this.attempts.keys()) attempt.stop();
    this.candidates.addresses.unshift(...this.attempts.values());
    this.attempts.clear();
  }

  /** Returns an error that lists every failure. Work that is still running has timed out, and is listed as ETIMEDOUT. */
  private failure(): AnyEventError {
    const unanswered = [...this.attempts.values()].map(describeEndpoint);
    if (this.candidates.resolving) unanswered.push('the name server');
    for (const what of unanswered) this.record(what, new AnyEventError('ETIMEDOUT', `no answer in ${this.timeout} ms`));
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
