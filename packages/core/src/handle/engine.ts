import { onAbort } from '../base/abort.js';
import { type AnyEventError, asFatal, summarize, toAnyEventError } from '../base/errors.js';
import { log } from '../base/log.js';
import type { TlsOptions } from '../contract/tls.js';
import { cancelOn } from '../future/cancel.js';
import type { Cell } from '../future/future.js';
import type { Loop } from '../loop/loop.js';
import type { Stream } from '../streams/stream.js';
import { type Listeners, NO_LISTENERS } from './callbacks.js';
import { Closing } from './closing.js';
import type { Connecting } from './connecting.js';
import { Ending } from './ending.js';
import type { Handle } from './handle.js';
import type { Settings, TimeoutKind } from './options.js';
import { Reading } from './read/reading.js';
import { Timeouts } from './timeouts.js';
import { TlsControl } from './tls-control.js';
import { Writing } from './write/writing.js';

/** One object, so that its TLS context is built once. */
const NO_TLS_OPTIONS: TlsOptions = {};
/** A stream whose tail was dropped anyway is not worth keeping the process alive for. */
const CUT_STREAM_LINGER = 1000;

/** What is behind a Handle: its parts, its stream, and its way from open to ended. */
export class Engine {
  readonly handle: Handle;
  readonly loop: Loop;
  readonly reading: Reading;
  readonly writing: Writing;
  /** These two are shared with other handles until one is changed. */
  settings: Readonly<Settings>;
  listeners: Readonly<Listeners> = NO_LISTENERS;
  /** False from `close`, `destroy` or a fatal error on. */
  open = true;
  referenced = true;
  /** The connection itself. */
  transport: Stream | undefined = undefined;
  /** What is read and written: the transport, or the TLS layer over it. */
  stream: Stream | undefined = undefined;
  /** The constructor's, which `startTls` uses if it is given none. */
  tlsOptions: TlsOptions | undefined = undefined;
  // Parts that most handles never need.
  connecting: Connecting | undefined = undefined;
  timeouts: Timeouts | undefined = undefined;
  tls: TlsControl | undefined = undefined;
  closing: Closing | undefined = undefined;
  private outcome: Ending | undefined = undefined;

  constructor(handle: Handle, loop: Loop, settings: Readonly<Settings>) {
    this.handle = handle;
    this.loop = loop;
    this.settings = settings;
    this.reading = new Reading(this);
    this.writing = new Writing(this);
  }

  get ending(): Ending {
    this.outcome ??= new Ending();
    return this.outcome;
  }

  get ended(): boolean {
    return !this.open && this.ending.over;
  }

  get error(): AnyEventError | undefined {
    return this.outcome?.error;
  }

  get closedItself(): boolean {
    return this.ending.byItself && !this.error;
  }

  get hasUnsent(): boolean {
    return !this.writing.queue.isEmpty || (this.tls?.layer.holdsWrites ?? false);
  }

  get label(): string {
    return this.transport?.label ?? this.connecting?.label ?? 'a stream';
  }

  /** What Futures fail with once the handle is not open. */
  endReason(): AnyEventError {
    return this.error ?? this.ending.cancellation();
  }

  destroyOn(signal: AbortSignal): void {
    if (signal.aborted) this.destroy(signal.reason);
    else this.ending.whenEnded(onAbort(signal, () => this.destroy(signal.reason)));
  }

  attach(transport: Stream): void {
    this.transport = transport;
    this.tls?.attach(transport);
    this.useStream(this.tls?.layer ?? transport);
    if (this.open) this.updateTimeouts();
  }

  /** Returns undefined if that ended the handle. */
  startTls(role: 'connect' | 'accept', options = this.tlsOptions ?? NO_TLS_OPTIONS): TlsControl | undefined {
    let tls: TlsControl;
    try {
      tls = new TlsControl(this, role, options);
    } catch (error) {
      this.fail(toAnyEventError(error));
      return undefined;
    }
    const below = this.tls?.layer ?? this.stream;
    this.tls = tls;
    if (below) {
      this.useStream(tls.layer);
      tls.attach(below);
    }
    return tls;
  }

  /** `kind` is a period that has been set just now. */
  updateTimeouts(kind?: TimeoutKind): void {
    const { timeout, readTimeout, writeTimeout } = this.settings;
    if (!this.transport || !(this.timeouts || timeout || readTimeout || writeTimeout)) return;
    this.timeouts ??= new Timeouts(this);
    if (kind) this.timeouts.reset(kind);
    this.timeouts.schedule();
  }

  /** Some output has moved on. */
  noteWrite(): void {
    this.timeouts?.noteWrite();
    this.closing?.progressed();
  }

  setReferenced(referenced: boolean): void {
    this.referenced = referenced;
    for (const watcher of [this.reading.watcher, this.timeouts?.timer, this.tls?.hold]) {
      if (referenced) watcher?.ref();
      else watcher?.unref();
    }
  }

  /** For `retry`: back to the state before the connection, with empty queues. */
  dropConnection(reason: AnyEventError): void {
    this.failFutures(reason);
    this.writing.queue.clear();
    this.writing.shutdown = 'no';
    this.reading.clear();
    this.releaseStream(0);
    this.transport = undefined;
    this.timeouts = undefined;
    this.tls = undefined;
    this.useStream(undefined);
  }

  close(signal?: AbortSignal): Cell<void> {
    const result = this.ending.result();
    if (!signal?.aborted) this.startClosing();
    if (!signal || this.ended) return result;
    this.ending.whenEnded(cancelOn(signal, result, this.loop, () => this.destroy(signal.reason)));
    return result;
  }

  /** `close` for a caller that wants no Future. */
  startClosing(): void {
    if (!this.open) return;
    this.leaveOpen();
    this.closing = new Closing(this);
    this.closing.start();
  }

  closeItself(): void {
    this.ending.byItself = true;
    this.startClosing();
  }

  /** Reads that are queued get their answer first. */
  closeIfBothEnded(): void {
    const { reading, writing } = this;
    if (this.open && reading.endReported && !reading.hasRequests && writing.shutdown === 'sent') this.closeItself();
  }

  destroy(cause?: unknown): void {
    this.ending.unreported = undefined;
    if (this.open) {
      this.ending.cause = cause;
      this.leaveOpen();
    }
    this.cutOff();
  }

  /** A fatal error. It may be inside a method, so `onError` gets it next turn, or at `reportFailure`. */
  fail(problem: AnyEventError, listener = this.listeners.onError): void {
    const { ending } = this;
    if (this.ended) {
      this.releaseStream(0);
      return;
    }
    const error = asFatal(problem);
    ending.error = error;
    if (this.open) {
      const received = this.leaveOpen();
      if (listener) {
        ending.unreported = listener;
        this.loop.post({ run: () => this.reportFailure() });
      } else if (!received) {
        log.warn(`a Handle on ${this.label} failed, and has no onError: ${summarize(error)}`);
      }
    } else if (!ending.hasResult) {
      log.warn(`a Handle on ${this.label} lost its last writes while closing: ${summarize(error)}`);
    }
    this.cutOff();
  }

  /** A fatal error that arose in the loop. */
  failNow(problem: AnyEventError, listener = this.listeners.onError): void {
    this.fail(problem, listener);
    this.reportFailure();
  }

  reportFailure(): void {
    const listener = this.outcome?.unreported;
    if (!listener) return;
    this.ending.unreported = undefined;
    listener.call(this.loop, this.error as AnyEventError, this.handle);
  }

  /** The scope of `withBackend` is over. Futures stay pending, so that no code of that scope goes on. */
  abandon(): void {
    this.open = false;
    this.ending.abandon();
    this.reading.stop();
    this.connecting?.stop();
    this.writeWhatFits();
    this.releaseStream(0);
  }

  /** For work that is queued and has no watcher yet. The read side's is as old as the stream in use. */
  abandonIfAfter(serial: number): void {
    const { watcher } = this.reading;
    if (watcher && watcher.serial > serial) this.abandon();
  }

  /** The handle has ended. `loss` says why some writes were not handed over. */
  finish(loss: AnyEventError | undefined): void {
    this.connecting?.stop();
    this.ending.finish(loss, this.loop);
  }

  releaseStream(linger = this.settings.linger): void {
    this.reading.watcher?.stop();
    this.writing.stopWatching();
    this.timeouts?.timer.stop();
    this.tls?.stopWatching();
    this.closing?.stop();
    (this.tls?.layer ?? this.stream)?.close(linger);
  }

  private useStream(stream: Stream | undefined): void {
    this.stream = stream;
    this.reading.useStream(stream);
    this.writing.streamChanged();
  }

  /** No callback runs from here on. Returns whether a Future was told why. */
  private leaveOpen(): boolean {
    this.open = false;
    this.reading.stop();
    this.timeouts?.timer.stop();
    return this.hasPending && this.failFutures(this.endReason());
  }

  private get hasPending(): boolean {
    return this.reading.hasRequests || this.writing.hasWaiters || this.tls !== undefined;
  }

  private failFutures(error: AnyEventError): boolean {
    const received = [this.reading.failQueue(error), this.writing.failWaiters(error), this.tls?.failFutures(error)];
    return received.includes(true);
  }

  private cutOff(): void {
    this.writeWhatFits();
    const lost = this.hasUnsent || (this.error !== undefined && this.closing?.delivered === false);
    this.finish(lost ? this.endReason() : undefined);
    this.writing.queue.clear();
    this.releaseStream(lost ? Math.min(this.settings.linger, CUT_STREAM_LINGER) : this.settings.linger);
  }

  private writeWhatFits(): void {
    try {
      if (this.stream) this.writing.queue.writeTo(this.stream);
    } catch {
      // What is left in the queue tells of the loss.
    }
  }
}
