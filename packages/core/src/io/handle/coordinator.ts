import { type AnyEventError, type Loop, type Stream, type TlsOptions, toAnyEventError } from '../../runtime/index.js';
import { type Listeners, NO_LISTENERS } from './listeners.js';
import type { CallOrigin } from './parts/delegate.js';
import { type ReadDelegate, ReadSide } from './parts/read/read-side.js';
import { type TimeoutDelegate, Timeouts } from './parts/timeouts.js';
import { TlsController, type TlsDelegate } from './parts/tls-controller.js';
import { type WriteDelegate, WriteSide } from './parts/write/write-side.js';
import type { Settings, TimeoutKind } from './settings.js';

/** A single object is shared, so that its TLS context is built once. */
const NO_TLS_OPTIONS: TlsOptions = {};

/**
 * Owns the parts of a connection, and passes each part's events to the other parts and to the user's callbacks. Events
 * that affect the life cycle are abstract here, and `Engine` implements them.
 */
export abstract class Coordinator implements ReadDelegate, WriteDelegate, TimeoutDelegate, TlsDelegate {
  readonly handle: object;
  readonly loop: Loop;
  readonly reading: ReadSide;
  readonly writing: WriteSide;
  /** `settings` and `listeners` are shared with other Handles until they are changed. */
  settings: Readonly<Settings>;
  listeners: Readonly<Listeners> = NO_LISTENERS;
  /** The connection itself, below any TLS. */
  transport: Stream | undefined = undefined;
  /** The constructor's TLS options, which are the default for `startTls`. */
  tlsOptions: TlsOptions | undefined = undefined;
  // Most Handles never need these parts, so they are created on demand.
  timeouts: Timeouts | undefined = undefined;
  tlsControl: TlsController | undefined = undefined;
  private referenced = true;

  constructor(handle: object, loop: Loop, settings: Readonly<Settings>) {
    this.handle = handle;
    this.loop = loop;
    this.settings = settings;
    this.reading = new ReadSide(this, settings.maxReadBuffer);
    this.writing = new WriteSide(this);
  }

  abstract readonly open: boolean;
  abstract get label(): string;
  abstract fail(error: AnyEventError, origin: CallOrigin): void;
  abstract abandon(): void;
  abstract offered(stream: Stream, origin: CallOrigin): void;
  abstract endDelivered(): void;
  abstract endReached(hasConsumer: boolean): boolean;
  abstract roundEnded(): void;
  /** Undoes the end of the input, which turned out to be the start or the end of TLS. */
  abstract reopenInput(): void;

  /** The stream that is read and written: the transport, or the TLS stream over it. */
  get stream(): Stream | undefined {
    return this.transport && (this.tlsControl?.stream ?? this.transport);
  }

  /** Whether some writes have not reached a stream that can send them. */
  protected get hasUnsent(): boolean {
    return !this.writing.isEmpty || (this.tlsControl?.holdsWrites ?? false);
  }

  // Starting and stopping the parts.

  attach(transport: Stream): void {
    this.transport = transport;
    this.tlsControl?.chooseSession(transport);
    this.tlsControl?.attach(transport);
    this.useStream();
    if (this.open) this.updateTimeouts();
  }

  /** Starts TLS, or returns an error. Queued writes precede the handshake, and unread input becomes part of it. */
  startTls(role: 'connect' | 'accept', options = this.tlsOptions ?? NO_TLS_OPTIONS): TlsController | AnyEventError {
    let tlsControl: TlsController;
    try {
      tlsControl = new TlsController(this, role, options);
    } catch (error) {
      return toAnyEventError(error);
    }
    const below = this.stream;
    tlsControl.setReferenced(this.referenced);
    tlsControl.unsent = this.writing.takeAll();
    tlsControl.unread = this.reading.input.take();
    this.reopenInput();
    this.tlsControl?.supersede();
    this.tlsControl = tlsControl;
    if (below) {
      tlsControl.chooseSession(below);
      this.useStream();
      tlsControl.attach(below);
    }
    return tlsControl;
  }

  /** Schedules the inactivity timer. `kind` names a timeout that has just been set, and so restarts. */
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
    for (const part of [this.reading, this.timeouts, this.tlsControl]) part?.setReferenced(referenced);
  }

  /** Fails every Future that waits for a part. Returns whether there was one. */
  protected failFutures(reason: () => AnyEventError): boolean {
    const { reading, writing, tlsControl } = this;
    // Most Handles end with nothing pending, and creating an error is costly.
    if (!(reading.hasRequests || writing.hasWaiters || tlsControl?.hasWaiters)) return false;
    const error = reason();
    return [reading.failQueue(error), writing.failWaiters(error), tlsControl?.failFutures(error)].includes(true);
  }

  /** Drops the write queue and closes the stream, which may keep sending until it stalls for `linger` ms. */
  protected release(linger: number): void {
    this.stopParts();
    (this.tlsControl?.stream ?? this.transport)?.close(linger);
  }

  /** Drops the write queue, and stops using the stream. */
  protected stopParts(): void {
    this.reading.useStream(undefined, this.referenced);
    this.writing.clear();
    this.timeouts?.stop();
    this.tlsControl?.stop();
  }

  /** Returns to the unconnected state. `release` must be called first. */
  protected forgetConnection(): void {
    this.transport = undefined;
    this.timeouts = undefined;
    this.tlsControl = undefined;
    this.reading.clear();
  }

  private useStream(): void {
    this.reading.useStream(this.stream, this.referenced);
    this.writing.useStream(this.stream);
  }

  // Events of the read side.

  get interest(): ReadDelegate['interest'] {
    if (this.tlsControl?.stopping) return 'bytes';
    const { onEof, onStopTls } = this.listeners;
    return onEof || (onStopTls && this.tlsControl?.info) ? 'end' : 'none';
  }

  readable(): void {
    this.tlsControl?.poll();
  }

  received(): void {
    this.timeouts?.noteRead();
  }

  interceptEof(): boolean {
    return this.tlsControl?.interceptEof() ?? false;
  }

  badFrame(error: AnyEventError): boolean {
    const { onError } = this.listeners;
    onError?.call(this.loop, error, this.handle);
    return onError !== undefined;
  }

  /** Abandons the Handle if it belongs to the scope that has ended. Queued tasks have no watcher to do this. */
  abandonIfAfter(serial: number): void {
    if (this.reading.startedAfter(serial)) this.abandon();
  }

  // Events of the write side.

  get wantsDrain(): boolean {
    return this.listeners.onDrain !== undefined;
  }

  progressed(): void {
    this.timeouts?.noteWrite();
  }

  writesDrained(): void {
    this.listeners.onDrain?.call(this.loop, this.handle);
  }

  /** The peer's final input often explains why it stopped reading, so that input is delivered before the error. */
  lost(error: AnyEventError): void {
    const { transport } = this;
    this.reading.afterBacklog(() => {
      // A closing Handle checks `stream.delivery` itself.
      if (this.open && this.transport === transport) this.fail(error, 'loop');
    });
  }

  // Events of the timeouts.

  get hasInputWaiting(): boolean {
    return this.reading.hasInputWaiting;
  }

  timedOut(kind: TimeoutKind): boolean {
    const { onTimeout } = this.listeners;
    onTimeout?.call(this.loop, kind, this.handle);
    return onTimeout !== undefined;
  }

  // Events of TLS.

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
