import type { Loop, Stream, TlsOptions } from '../../runtime/index.js';
import { type AnyEventError, toAnyEventError } from '../../runtime/index.js';
import { type Listeners, NO_LISTENERS } from './listeners.js';
import { Reading, type ReadReports } from './parts/read/reading.js';
import type { Origin } from './parts/reports.js';
import { Securing, type TlsReports } from './parts/securing.js';
import { type TimeoutReports, Timeouts } from './parts/timeouts.js';
import { type WriteReports, Writing } from './parts/write/writing.js';
import type { Settings, TimeoutKind } from './settings.js';

/** One object, so that its TLS context is built once. */
const NO_TLS_OPTIONS: TlsOptions = {};

/**
 * The parts that work on a connection, and what each one's reports mean for the others and for the user's callbacks.
 * Whatever bears on the life cycle is abstract here, and left to the engine.
 */
export abstract class Wiring implements ReadReports, WriteReports, TimeoutReports, TlsReports {
  readonly handle: object;
  readonly loop: Loop;
  readonly reading: Reading;
  readonly writing: Writing;
  /** These two are shared with other handles until one is changed. */
  settings: Readonly<Settings>;
  listeners: Readonly<Listeners> = NO_LISTENERS;
  /** The connection itself, below any TLS. */
  transport: Stream | undefined = undefined;
  /** The constructor's, which `startTls` uses if it is given none. */
  tlsOptions: TlsOptions | undefined = undefined;
  // Parts that most handles never need.
  timeouts: Timeouts | undefined = undefined;
  securing: Securing | undefined = undefined;
  private referenced = true;

  constructor(handle: object, loop: Loop, settings: Readonly<Settings>) {
    this.handle = handle;
    this.loop = loop;
    this.settings = settings;
    this.reading = new Reading(this, settings.maxReadBuffer);
    this.writing = new Writing(this);
  }

  abstract readonly open: boolean;
  abstract get label(): string;
  abstract fail(error: AnyEventError, origin: Origin): void;
  abstract abandon(): void;
  abstract offered(stream: Stream, origin: Origin): void;
  abstract endDelivered(): void;
  abstract endReached(hasStanding: boolean): boolean;
  abstract passEnded(): void;
  /** TLS has begun or ended where the input seemed to, and the connection goes on. */
  abstract reopenInput(): void;

  /** What is read and written: the transport, or the TLS over it. */
  protected get stream(): Stream | undefined {
    return this.transport && (this.securing?.stream ?? this.transport);
  }

  /** Whether some writes have not reached a stream that can send them. */
  protected get hasUnsent(): boolean {
    return !this.writing.isEmpty || (this.securing?.holdsWrites ?? false);
  }

  // Putting the parts to work.

  attach(transport: Stream): void {
    this.transport = transport;
    this.securing?.choose(transport);
    this.securing?.attach(transport);
    this.useStream();
    if (this.open) this.updateTimeouts();
  }

  /** What is queued goes out before the handshake, and what is unread goes into it. Returns an error if it cannot start. */
  startTls(role: 'connect' | 'accept', options = this.tlsOptions ?? NO_TLS_OPTIONS): Securing | AnyEventError {
    let securing: Securing;
    try {
      securing = new Securing(this, role, options);
    } catch (error) {
      return toAnyEventError(error);
    }
    const below = this.stream;
    securing.setReferenced(this.referenced);
    securing.prepend(this.writing.takeAll(), this.reading.input.take());
    this.reopenInput();
    this.securing?.makeWay();
    this.securing = securing;
    if (below) {
      securing.choose(below);
      this.useStream();
      securing.attach(below);
    }
    return securing;
  }

  /** `kind` is a period that has been set just now. */
  updateTimeouts(kind?: TimeoutKind): void {
    const { timeout, readTimeout, writeTimeout } = this.settings;
    if (!this.transport || !(this.timeouts || timeout || readTimeout || writeTimeout)) return;
    this.timeouts ??= new Timeouts(this);
    this.timeouts.setReferenced(this.referenced);
    if (kind) this.timeouts.reset(kind);
    this.timeouts.schedule();
  }

  setReferenced(referenced: boolean): void {
    this.referenced = referenced;
    for (const part of [this.reading, this.timeouts, this.securing]) part?.setReferenced(referenced);
  }

  /** Fails every Future that waits for a part. Returns whether there was one. */
  protected failFutures(reason: () => AnyEventError): boolean {
    const { reading, writing, securing } = this;
    // Most handles end with nothing pending, and an error is costly to make.
    if (!(reading.hasRequests || writing.hasWaiters || securing?.hasWaiters)) return false;
    const error = reason();
    return [reading.failQueue(error), writing.failWaiters(error), securing?.failFutures(error)].includes(true);
  }

  /** Drops the write queue, and closes the stream. What the stream has taken may go `linger` ms without progress. */
  protected release(linger: number): void {
    this.reading.useStream(undefined, this.referenced);
    this.writing.clear();
    this.timeouts?.stop();
    this.securing?.stop();
    (this.securing?.stream ?? this.transport)?.close(linger);
  }

  /** After `release`: as it was before the connection. */
  protected forgetConnection(): void {
    this.transport = undefined;
    this.timeouts = undefined;
    this.securing = undefined;
    this.reading.clear();
  }

  private useStream(): void {
    this.reading.useStream(this.stream, this.referenced);
    this.writing.useStream(this.stream);
  }

  // What reading reports.

  get interest(): ReadReports['interest'] {
    if (this.securing?.stopping) return 'bytes';
    const { onEof, onStopTls } = this.listeners;
    return onEof || (onStopTls && this.securing?.info) ? 'end' : 'none';
  }

  readable(): void {
    this.securing?.poll();
  }

  received(): void {
    this.timeouts?.noteRead();
  }

  takesEnd(): boolean {
    return this.securing?.takesEnd() ?? false;
  }

  badFrame(error: AnyEventError): boolean {
    const { onError } = this.listeners;
    onError?.call(this.loop, error, this.handle);
    return onError !== undefined;
  }

  /** For work that is queued in the loop, and has no watcher of its own by which to tell its scope. */
  abandonIfAfter(serial: number): void {
    if (this.reading.startedAfter(serial)) this.abandon();
  }

  // What writing reports.

  get wantsDrain(): boolean {
    return this.listeners.onDrain !== undefined;
  }

  progressed(): void {
    this.timeouts?.noteWrite();
  }

  drainedOut(): void {
    this.listeners.onDrain?.call(this.loop, this.handle);
  }

  /** A peer's last words often say why it stopped reading, so they are delivered first. */
  lost(error: AnyEventError): void {
    const { transport } = this;
    this.reading.afterBacklog(() => {
      // A handle that is closing asks the stream's account, and needs no report.
      if (this.open && this.transport === transport) this.fail(error, 'loop');
    });
  }

  // What the timeouts report.

  get hasInputWaiting(): boolean {
    return this.reading.hasInputWaiting;
  }

  timedOut(kind: TimeoutKind): boolean {
    const { onTimeout } = this.listeners;
    onTimeout?.call(this.loop, kind, this.handle);
    return onTimeout !== undefined;
  }

  // What TLS reports.

  get expectsPlainText(): boolean {
    return this.listeners.onStopTls !== undefined;
  }

  secured(): void {
    if (!this.open) return;
    this.timeouts?.reset();
    this.reading.wake();
    this.listeners.onStartTls?.call(this.loop, this.handle);
  }

  peerStoppedTls(): void {
    this.listeners.onStopTls?.call(this.loop, this.handle);
  }
}
