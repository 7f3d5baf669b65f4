import type { AnyEventError, Delivery, Stream } from '../../../runtime/index.js';
import type { PartDelegate } from './delegate.js';
import { PartTimer, StreamWatcher } from './watchers.js';

export interface CloseDelegate extends PartDelegate {
  readonly settings: { readonly linger: number };
  /** The stream has returned 'eof'. Returns true if only TLS has ended, and plain text may follow. */
  skipTlsEof(): boolean;
  /** The stream has finished sending. `loss` is set if bytes that it had taken were not sent. */
  sent(loss: AnyEventError | undefined): void;
  /** The peer has closed its side, or there is no need to wait for that. */
  lingerEnded(): void;
  /** `linger` has passed without progress. */
  stalled(): void;
}

/** How long the wait for the peer's end may keep the process alive. */
const LINGER_ALIVE = 2000;
/** The stream may have to pass its bytes to another thread, so it gets this long however short `linger` is. */
const MIN_SEND_TIME = 1000;

/** Implements the waits of a graceful close, each limited by `linger`. The life cycle determines their order. */
export class GracefulClose {
  private readonly delegate: CloseDelegate;
  private readonly timer: PartTimer;
  private discarder: StreamWatcher | undefined;
  private sentWatcher: StreamWatcher | undefined;
  private peerEnded = false;
  /** Set while lingering: the remaining time, during which the process is not kept alive. */
  private lingerLeft: number | undefined;

  /** Starts the `linger` timer. */
  constructor(delegate: CloseDelegate) {
    this.delegate = delegate;
    this.timer = new PartTimer(delegate, 'the closing', () => this.expire());
    this.timer.restart(delegate.settings.linger);
  }

  /** Restarts the timer, because some output has been sent. */
  progressed(): void {
    if (this.timer.active && this.lingerLeft === undefined) this.timer.restart();
  }

  /** Discards input from now on, because a peer that is blocked in a write might otherwise never read. */
  discardInput(stream: Stream, peerEnded: boolean): void {
    if (this.discarder) return;
    this.peerEnded = peerEnded;
    this.discarder = new StreamWatcher(this.delegate, stream, 'r', {
      onReady: () => this.discardChunk(stream),
    }).unref();
    if (!peerEnded) this.discarder.start();
  }

  /** Reports `sent`, at once if the stream holds nothing. */
  awaitSent(stream: Stream): void {
    if (stream.isReady('sent')) {
      this.reportSent(stream, stream.sending);
      return;
    }
    this.timer.restart(Math.max(this.delegate.settings.linger, MIN_SEND_TIME));
    this.sentWatcher ??= new StreamWatcher(this.delegate, stream, 'sent', {
      onReady: () => this.reportSent(stream, true),
    });
    this.sentWatcher.start();
  }

  /** Reports `lingerEnded` at the end of a socket's input, and at once for any other stream. */
  linger(stream: Stream): void {
    const { linger } = this.delegate.settings;
    if (stream.kind !== 'socket' || this.peerEnded || linger === 0) {
      this.delegate.lingerEnded();
      return;
    }
    this.lingerLeft = linger - LINGER_ALIVE;
    this.timer.restart(Math.min(linger, LINGER_ALIVE));
  }

  stop(): void {
    this.timer.stop();
    this.discarder?.stop();
    this.sentWatcher?.stop();
  }

  private reportSent(stream: Stream, wasSending: boolean): void {
    this.sentWatcher?.stop();
    // A stream from an older copy of core does not track delivery.
    const delivery = (stream.delivery as Delivery | undefined) ?? (wasSending ? stream.writeError : undefined);
    this.delegate.sent(typeof delivery === 'object' ? delivery : undefined);
  }

  private discardChunk(stream: Stream): void {
    try {
      if (stream.read() !== 'eof' || this.delegate.skipTlsEof()) return;
    } catch {
      // A read error that affects the unsent bytes also appears on the write side.
    }
    this.peerEnded = true;
    this.discarder?.stop();
    if (this.lingerLeft !== undefined) this.delegate.lingerEnded();
  }

  private expire(): void {
    const left = this.lingerLeft ?? 0;
    if (left <= 0) {
      this.delegate.stalled();
      return;
    }
    this.lingerLeft = 0;
    this.timer.unref().restart(left);
  }
}
