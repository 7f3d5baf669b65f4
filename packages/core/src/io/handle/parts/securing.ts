import type { Stream, TlsInfo, TlsOptions } from '../../../runtime/index.js';
import { AnyEventError, type Bytes, EMPTY, FutureImpl } from '../../../runtime/index.js';
import { DirectSession, directHookFor } from '../../tls/direct.js';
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

/** One TLS session: it has the layer or the backend run it, and turns its states into reports and Futures. */
export class Securing {
  /** The plain text. It is the layer, unless `choose` finds a direct way. */
  stream: Stream;
  readonly options: TlsOptions;
  /** From the end of the handshake until both sides have stopped. */
  info: TlsInfo | undefined;
  handshaking = true;
  private readonly reports: TlsReports;
  private readonly role: 'connect' | 'accept';
  private readonly hold: PartHold;
  private session: TlsStream | DirectSession;
  /** Until the handshake starts: plain text to send ahead of it, and bytes of it that were read already. */
  private unsent: Bytes = EMPTY;
  private unread: Bytes = EMPTY;
  private timer: PartTimer | undefined;
  /** These two are made only if somebody asks, so that an error counts as received only then. */
  private started: FutureImpl<TlsInfo> | undefined;
  private stopped: FutureImpl<void> | undefined;
  /** Input has been read up to the peer's close_notify, and goes on in plain text. */
  private peerStopped = false;
  private retired = false;

  /** Throws ENOTSUP. */
  constructor(reports: TlsReports, role: 'connect' | 'accept', options: TlsOptions) {
    this.reports = reports;
    this.role = role;
    const layer = new TlsStream(reports.loop, role, options, {
      changed: this.changed,
      wrote: () => reports.progressed(),
    });
    this.session = layer;
    this.stream = layer;
    this.options = layer.options;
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

  /** Whether it has the user's bytes, and cannot send them before the connection or the handshake is there. */
  get holdsWrites(): boolean {
    return this.unsent.length > 0 || (this.layer?.holdsWrites ?? false);
  }

  /** Before the handshake: plain text to send ahead of it, and bytes of it that were read already. */
  prepend(unsent: Bytes, unread: Bytes): void {
    this.unsent = unsent;
    this.unread = unread;
  }

  /** Before `attach`: hands `below` to the backend, if that can run this session on it. `stream` is final afterwards. */
  choose(below: Stream): void {
    const hook = directHookFor(below.loop, this.role, this.options);
    if (!hook || !this.sendPlainText(below)) return;
    const direct = new DirectSession(this.options, this.changed);
    if (!direct.start(hook, this.role, below, this.unread)) return;
    this.session = direct;
    this.stream = direct.stream as Stream;
  }

  /** Starts the handshake, or the wait for the backend's. */
  attach(below: Stream): void {
    const { layer, unsent, unread } = this;
    this.prepend(EMPTY, EMPTY);
    this.hold.startOn(below);
    layer?.prepend(unsent, unread);
    layer?.attach(below);
  }

  whenStarted(): FutureImpl<TlsInfo> {
    this.started ??= new FutureImpl({ describeWork: () => `the TLS handshake with ${this.reports.label}` });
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
  get whenStopped(): FutureImpl<void> | undefined {
    return this.stopped;
  }

  /** Sends `unsent`, and then close_notify. */
  sendCloseNotify(unsent: Bytes): FutureImpl<void> {
    this.stopped = new FutureImpl({ describeWork: () => `close_notify from ${this.reports.label}` });
    this.layer?.stop(unsent);
    return this.stopped;
  }

  /** Reports how the session has moved on. From the loop only. */
  poll(): void {
    const { info, failure } = this.session;
    if (this.retired) return;
    if (this.handshaking && info) this.secure(info);
    else if (failure && (this.handshaking || this.stopped?.ready === false)) this.reports.fail(failure, 'loop');
    if (!this.peerStopped || !this.layer?.stopped || this.stopped?.ready !== false) return;
    this.info = undefined;
    this.stopped.resolve();
  }

  /** The stream has given 'eof'. Returns true if that is not the end of the stream, or has been dealt with. */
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
    const { layer } = this;
    if (!layer || this.options.stoppable === false) return false;
    if (this.peerStopped || !layer.peerClosed || !(this.stopped || this.reports.expectsPlainText)) return false;
    this.peerStopped = true;
    layer.readPlainText();
    return true;
  }

  setReferenced(referenced: boolean): void {
    setReferenced(this.hold, referenced);
  }

  get hasWaiters(): boolean {
    return this.started?.ready === false || this.stopped?.ready === false;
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

  private get layer(): TlsStream | undefined {
    return this.session instanceof TlsStream ? this.session : undefined;
  }

  private readonly changed = (): void => this.reports.loop.post({ run: () => this.poll() });

  /** Returns whether `below` has taken all of it. What is left, and an error, are for the layer to deal with. */
  private sendPlainText(below: Stream): boolean {
    if (this.unsent.length === 0) return true;
    try {
      const taken = below.write(this.unsent);
      this.unsent = this.unsent.subarray(taken);
      if (taken > 0) this.reports.progressed();
    } catch {}
    return this.unsent.length === 0;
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
