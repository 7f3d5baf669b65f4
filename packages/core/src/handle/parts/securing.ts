import type { Bytes } from '../../base/bytes.js';
import { AnyEventError } from '../../base/errors.js';
import type { TlsInfo, TlsOptions } from '../../contract/tls.js';
import { Cell } from '../../future/future.js';
import type { Stream } from '../../streams/stream.js';
import { TlsStream } from '../../tls/tls-stream.js';
import type { Reports } from './reports.js';
import { PartHold, PartTimer, setReferenced } from './watchers.js';

export interface TlsReports extends Reports {
  /** Whether the user reads on in plain text after the peer's close_notify, without having asked to stop. */
  readonly expectsPlainText: boolean;
  /** The stream below has taken some output. */
  progressed(): void;
  /** The handshake has succeeded. */
  secured(): void;
  /** The peer has sent close_notify, and what follows is plain text. */
  peerStoppedTls(): void;
}

/** One TLS session: it makes the layer, and turns the layer's states into reports and Futures. */
export class Securing {
  readonly layer: TlsStream;
  /** From the end of the handshake until both sides have stopped. */
  info: TlsInfo | undefined;
  handshaking = true;
  private readonly reports: TlsReports;
  private readonly hold: PartHold;
  private timer: PartTimer | undefined;
  /** These two are made only if somebody asks, so that an error counts as received only then. */
  private started: Cell<TlsInfo> | undefined;
  private stopped: Cell<void> | undefined;
  /** Input has been read up to the peer's close_notify, and goes on in plain text. */
  private peerStopped = false;
  private retired = false;

  /** Throws ENOTSUP. */
  constructor(reports: TlsReports, role: 'connect' | 'accept', options: TlsOptions) {
    const { loop } = reports;
    this.reports = reports;
    this.layer = new TlsStream(loop, role, options, {
      changed: () => loop.post({ run: () => this.poll() }),
      wrote: () => reports.progressed(),
    });
    this.hold = new PartHold(reports, `the TLS handshake with ${reports.label}`);
  }

  /** This side has asked to stop, and waits for the peer. */
  get stopping(): boolean {
    return this.stopped?.ready === false && !this.peerStopped;
  }

  /** Both sides have stopped, so a new session may start. It queues behind our close_notify, if that is still here. */
  get finished(): boolean {
    return this.stopped !== undefined && this.peerStopped;
  }

  /** Starts the handshake. */
  attach(below: Stream): void {
    this.hold.start();
    this.layer.attach(below);
  }

  whenStarted(): Cell<TlsInfo> {
    this.started ??= new Cell({ describeWork: () => `the TLS handshake with ${this.reports.label}` });
    return this.started;
  }

  /** `connectTimeout` covers the handshake too. */
  limitHandshake(deadline: number): void {
    const { reports } = this;
    if (deadline === Infinity || !this.hold.active) return;
    const message = `${reports.label} did not finish the TLS handshake within connectTimeout`;
    const expire = (): void => reports.fail(new AnyEventError('ETIMEDOUT', message), 'loop');
    this.timer = new PartTimer(reports, 'the TLS handshake', expire);
    this.timer.unref().restart(deadline - reports.loop.driver.now());
  }

  /** The Future of `stopTls`, if that has been called. */
  get whenStopped(): Cell<void> | undefined {
    return this.stopped;
  }

  /** Sends `unsent`, and then close_notify. */
  sendCloseNotify(unsent: Bytes): Cell<void> {
    this.stopped = new Cell({ describeWork: () => `close_notify from ${this.reports.label}` });
    this.layer.stop(unsent);
    return this.stopped;
  }

  /** Reports how the layer has moved on. From the loop only. */
  poll(): void {
    const { layer } = this;
    if (this.retired) return;
    if (this.handshaking && layer.info) this.secure(layer.info);
    else if (layer.failure && (this.handshaking || this.stopped?.ready === false)) {
      this.reports.fail(layer.failure, 'loop');
    }
    if (!this.peerStopped || !layer.stopped || this.stopped?.ready !== false) return;
    this.info = undefined;
    this.stopped.resolve();
  }

  /** The layer has given 'eof'. Returns true if that is not the end of the stream, or has been dealt with. */
  takesEnd(): boolean {
    const { reports } = this;
    if (this.skipsEnd()) {
      reports.peerStoppedTls();
      this.poll();
      return true;
    }
    if (this.peerStopped || !this.stopped) return false;
    const message = `expected close_notify from ${reports.label}, but the stream ended`;
    reports.fail(new AnyEventError('EPROTO', message), 'loop');
    return true;
  }

  /** Goes on past the peer's close_notify if plain text may follow, and tells nobody. */
  skipsEnd(): boolean {
    if (this.layer.options.stoppable === false) return false;
    if (this.peerStopped || !this.layer.peerClosed || !(this.stopped || this.reports.expectsPlainText)) return false;
    this.peerStopped = true;
    this.layer.readPlainText();
    return true;
  }

  setReferenced(referenced: boolean): void {
    setReferenced(this.hold, referenced);
  }

  /** Returns whether a Future received the error. */
  failFutures(error: AnyEventError): boolean {
    const pending = [this.started, this.stopped].filter((future) => future?.ready === false);
    for (const future of pending) future?.reject(error, this.reports.loop);
    return pending.length > 0;
  }

  /** Reports nothing more, because the Handle has ended or a new session has begun. */
  stop(): void {
    this.retired = true;
    this.endHandshakeWait();
  }

  /** A new session takes over. The peer has stopped already, so `stopTls` has nothing left to wait for. */
  makeWay(): void {
    this.stopped?.resolve(undefined, this.reports.loop);
    this.stop();
  }

  private secure(info: TlsInfo): void {
    this.handshaking = false;
    this.info = info;
    this.endHandshakeWait();
    this.reports.secured();
    this.started?.resolve(info);
  }

  private endHandshakeWait(): void {
    this.hold.stop();
    this.timer?.stop();
  }
}
