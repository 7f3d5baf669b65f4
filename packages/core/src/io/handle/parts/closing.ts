import type { AnyEventError, Delivery, Stream } from '../../../runtime/index.js';
import type { Reports } from './reports.js';
import { PartTimer, StreamWatcher } from './watchers.js';

export interface CloseReports extends Reports {
  readonly settings: { readonly linger: number };
  /** The stream has given 'eof'. Returns true if that was only the end of TLS, and plain text may follow. */
  skipsEnd(): boolean;
  /** The stream sends no more. `loss` is set if bytes that it had taken did not leave. */
  sent(loss: AnyEventError | undefined): void;
  /** There is no need to linger any more. */
  lingered(): void;
  /** `linger` has passed without progress. */
  stalled(): void;
}

/** How long the wait for the peer's end may keep the process alive. */
const LINGER_ALIVE = 2000;
/** Bytes that the stream has taken may still have a thread to cross, however short `linger` is. */
const MIN_SEND_TIME = 1000;

/** The waits of a graceful end, each limited by `linger`. The life cycle says which comes when. */
export class Closing {
  private readonly reports: CloseReports;
  private readonly timer: PartTimer;
  private discarder: StreamWatcher | undefined;
  private sentWatcher: StreamWatcher | undefined;
  private peerEnded = false;
  /** Set while it lingers: the part of that time that does not keep the process alive. */
  private lingerLeft: number | undefined;

  constructor(reports: CloseReports) {
    this.reports = reports;
    this.timer = new PartTimer(reports, 'the closing', () => this.expire());
  }

  /** Waits for output to move on. */
  awaitProgress(): void {
    this.timer.restart(this.reports.settings.linger);
  }

  /** It has, so the wait starts again. */
  progressed(): void {
    if (this.timer.active && this.lingerLeft === undefined) this.timer.restart();
  }

  /** Reads and drops input from now on. A peer that is blocked in its own writing may never get round to reading. */
  discardInput(stream: Stream, peerEnded: boolean): void {
    if (this.discarder) return;
    this.peerEnded = peerEnded;
    this.discarder = new StreamWatcher(this.reports, stream, 'r', { onReady: () => this.discardChunk(stream) }).unref();
    if (!peerEnded) this.discarder.start();
  }

  /** Reports `sent`, at once if the stream holds nothing. */
  awaitSent(stream: Stream): void {
    if (stream.isReady('sent')) {
      this.reportSent(stream, stream.sending);
      return;
    }
    this.timer.restart(Math.max(this.reports.settings.linger, MIN_SEND_TIME));
    this.sentWatcher ??= new StreamWatcher(this.reports, stream, 'sent', {
      onReady: () => this.reportSent(stream, true),
    });
    this.sentWatcher.start();
  }

  /** Reports `lingered` at the end of a socket's input, and at once for any other stream. */
  linger(stream: Stream): void {
    const { linger } = this.reports.settings;
    if (stream.kind !== 'socket' || this.peerEnded || linger === 0) {
      this.reports.lingered();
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
    // A stream of an older copy of core keeps no account.
    const delivery = (stream.delivery as Delivery | undefined) ?? (wasSending ? stream.writeError : undefined);
    this.reports.sent(typeof delivery === 'object' ? delivery : undefined);
  }

  private discardChunk(stream: Stream): void {
    try {
      if (stream.read() !== 'eof' || this.reports.skipsEnd()) return;
    } catch {
      // If it matters, it shows on the write side too.
    }
    this.peerEnded = true;
    this.discarder?.stop();
    if (this.lingerLeft !== undefined) this.reports.lingered();
  }

  private expire(): void {
    const left = this.lingerLeft ?? 0;
    if (left <= 0) {
      this.reports.stalled();
      return;
    }
    this.lingerLeft = 0;
    this.timer.unref().restart(left);
  }
}
