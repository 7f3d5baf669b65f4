import type { Stream, TlsInfo, TlsOptions } from '../../../runtime/index.js';
import { AnyEventError, type Bytes, EMPTY, FutureImpl } from '../../../runtime/index.js';
import { type DirectSession, directHookFor, startDirectSession } from '../../tls/direct.js';
import { TlsStream } from '../../tls/tls-stream.js';
import type { PartDelegate } from './delegate.js';
import { PartHold, PartTimer, setReferenced } from './watchers.js';

export interface TlsDelegate extends PartDelegate {
  /** Whether the user wants to read plain text after the peer's close_notify, without having called `stopTls`. */
  readonly expectsPlainText: boolean;
  /** The stream below has taken some output. */
  progressed(): void;
  /** The handshake has succeeded. */
  secured(): void;
  /** The peer has sent close_notify, and what follows is plain text. */
  peerStoppedTls(): void;
}

/** Manages one TLS session, run by a TlsStream or by the backend, and turns its states into events and Futures. */
export class TlsController {
  /** The plain-text stream. It is the TlsStream, unless `chooseSession` lets the backend run the session. */
  stream: Stream;
  readonly options: TlsOptions;
  /** Set from the end of the handshake until both sides have stopped TLS. */
  info: TlsInfo | undefined;
  handshaking = true;
  /** The Future of `stopTls`, if that has been called. */
  stopped: FutureImpl<void> | undefined;
  /** Until the handshake starts, `unsent` is plain text to send first, and `unread` is handshake input. */
  unsent: Bytes = EMPTY;
  unread: Bytes = EMPTY;
  private readonly delegate: TlsDelegate;
  private readonly role: 'connect' | 'accept';
  private readonly hold: PartHold;
  private session: TlsStream | DirectSession;
  private timer: PartTimer | undefined;
  /** This Future is created on demand, so that an error counts as received only if a caller has it. */
  private started: FutureImpl<TlsInfo> | undefined;
  /** Whether input has been read up to the peer's close_notify, and continues in plain text. */
  private peerStopped = false;
  private retired = false;

  /** Throws ENOTSUP if the backend has no TLS, or would ignore an option. */
  constructor(delegate: TlsDelegate, role: 'connect' | 'accept', options: TlsOptions) {
    this.delegate = delegate;
    this.role = role;
    const layer = new TlsStream(delegate.loop, role, options, {
      changed: this.changed,
      wrote: () => delegate.progressed(),
    });
    this.session = layer;
    this.stream = layer;
    this.options = layer.options;
    this.hold = new PartHold(delegate, `the TLS handshake with ${delegate.label}`);
  }

  /** Whether this side has sent close_notify, and waits for the peer's. */
  get stopping(): boolean {
    return this.stopped?.ready === false && !this.peerStopped;
  }

  /** Whether both sides have stopped, so that a new session may start. Its output follows any unsent close_notify. */
  get finished(): boolean {
    return this.stopped !== undefined && this.peerStopped;
  }

  /** Whether the peer may send session tickets over a socket, at any time after the handshake. */
  get expectsTickets(): boolean {
    return this.role === 'connect' && this.info?.protocol === 'TLSv1.3' && this.stream.kind === 'socket';
  }

  /** Whether some of the user's bytes are waiting for the connection or the handshake. */
  get holdsWrites(): boolean {
    return this.unsent.length > 0 || (this.layer?.holdsWrites ?? false);
  }

  /** Hands `below` to the backend if the backend can run this session. It precedes `attach`, and fixes `stream`. */
  chooseSession(below: Stream): void {
    const { role, options, unread } = this;
    const hook = directHookFor(below.loop, role, options);
    if (!hook || !this.sendPlainText(below)) return;
    const direct = startDirectSession(hook, { stream: below, unread, role, options }, this.changed);
    if (!direct.stream) return;
    this.session = direct;
    this.stream = direct.stream;
  }

  /** Starts the handshake, or waits for the one that the backend runs. */
  attach(below: Stream): void {
    const { layer, unsent, unread } = this;
    this.unsent = this.unread = EMPTY;
    this.hold.startOn(below);
    layer?.prepend(unsent, unread);
    layer?.attach(below);
  }

  whenStarted(): FutureImpl<TlsInfo> {
    this.started ??= new FutureImpl({ describeWork: () => `the TLS handshake with ${this.delegate.label}` });
    return this.started;
  }

  /** Applies the rest of `connectTimeout` to the handshake. */
  limitHandshake(deadline: number): void {
    const { delegate } = this;
    if (deadline === Infinity || !this.hold.active) return;
    const message = `${delegate.label} did not finish the TLS handshake within connectTimeout`;
    const expire = (): void => delegate.fail(new AnyEventError('ETIMEDOUT', message), 'loop');
    this.timer = new PartTimer(delegate, 'the TLS handshake', expire);
    this.timer.unref().restart(deadline - delegate.loop.driver.now());
  }

  /** Sends `unsent`, and then close_notify. */
  sendCloseNotify(unsent: Bytes): FutureImpl<void> {
    this.stopped = new FutureImpl({ describeWork: () => `close_notify from ${this.delegate.label}` });
    this.layer?.stop(unsent);
    return this.stopped;
  }

  /** Reports changes in the session's state. Only the loop may call this method, because it runs callbacks. */
  poll(): void {
    const { info, failure } = this.session;
    if (this.retired) return;
    if (this.handshaking && info) this.secure(info);
    else if (failure && (this.handshaking || this.stopped?.ready === false)) this.delegate.fail(failure, 'loop');
    if (!this.peerStopped || !this.layer?.stopped || this.stopped?.ready !== false) return;
    this.info = undefined;
    this.stopped.resolve();
  }

  /** Handles the stream's 'eof'. Returns true if only TLS has ended, or if an error has been reported. */
  interceptEof(): boolean {
    const { delegate } = this;
    if (this.skipTlsEof()) {
      delegate.peerStoppedTls();
      this.poll();
      return true;
    }
    if (this.peerStopped || !this.stopped) return false;
    const message = `expected close_notify from ${delegate.label}, but the stream ended`;
    delegate.fail(new AnyEventError('EPROTO', message), 'loop');
    return true;
  }

  /** Continues past the peer's close_notify if plain text may follow, without running a callback. */
  skipTlsEof(): boolean {
    const { layer } = this;
    if (!layer || this.options.stoppable === false) return false;
    if (this.peerStopped || !layer.peerClosed || !(this.stopped || this.delegate.expectsPlainText)) return false;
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
    for (const future of pending) future?.reject(error, this.delegate.loop);
    return pending.length > 0;
  }

  /** Stops reporting, because the Handle has ended or a new session has begun. */
  stop(): void {
    this.retired = true;
    this.endHandshakeWait();
  }

  /** Stops in favour of a new session. The peer has already stopped, so the Future of `stopTls` resolves. */
  supersede(): void {
    this.stopped?.resolve(undefined, this.delegate.loop);
    this.stop();
  }

  private get layer(): TlsStream | undefined {
    return this.session instanceof TlsStream ? this.session : undefined;
  }

  private readonly changed = (): void => this.delegate.loop.post({ run: () => this.poll() });

  /** Returns whether `below` took all of `unsent`. The TlsStream deals with any remainder or error. */
  private sendPlainText(below: Stream): boolean {
    if (this.unsent.length === 0) return true;
    try {
      const taken = below.write(this.unsent);
      this.unsent = this.unsent.subarray(taken);
      if (taken > 0) this.delegate.progressed();
    } catch {}
    return this.unsent.length === 0;
  }

  private secure(info: TlsInfo): void {
    this.handshaking = false;
    this.info = info;
    this.endHandshakeWait();
    this.delegate.secured();
    this.started?.resolve(info);
  }

  private endHandshakeWait(): void {
    this.hold.stop();
    this.timer?.stop();
  }
}
