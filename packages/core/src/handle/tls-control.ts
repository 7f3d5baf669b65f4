import { AnyEventError } from '../base/errors.js';
import type { TlsInfo, TlsOptions } from '../contract/tls.js';
import { Cell } from '../future/future.js';
import { Hold } from '../loop/hold.js';
import type { Stream } from '../streams/stream.js';
import { TlsStream } from '../tls/tls-stream.js';
import type { Engine } from './engine.js';
import { HandleTimer } from './watchers.js';

/** One TLS session of a Handle: it puts the layer in place, and turns the layer's states into callbacks and Futures. */
export class TlsControl {
  readonly layer: TlsStream;
  /** From the end of the handshake until both sides have stopped. */
  info: TlsInfo | undefined;
  handshaking = true;
  /** Made only if somebody asks, so that an error counts as received only then. */
  started: Cell<TlsInfo> | undefined;
  readonly hold: Hold;
  private readonly engine: Engine;
  private stopped: Cell<void> | undefined;
  private timer: HandleTimer | undefined;
  /** The Handle has read up to the peer's close_notify, and goes on in plain text. */
  private peerStopped = false;

  /** Throws ENOTSUP. What is queued goes out before the handshake, and what is unread goes into it. */
  constructor(engine: Engine, role: 'connect' | 'accept', options: TlsOptions) {
    const { loop, reading, writing } = engine;
    this.engine = engine;
    this.layer = new TlsStream(loop, role, options, {
      changed: () => loop.post({ run: () => this.poll() }),
      // The layer takes the whole write queue at its start and at its stop, so only it sees that move on.
      wrote: () => engine.noteWrite(),
    });
    this.layer.prepend(writing.takeAll(), reading.input.take());
    reading.reopen();
    this.hold = new HandshakeHold(engine);
    if (!engine.referenced) this.hold.unref();
  }

  /** `stopTls` waits for the peer. */
  get stopping(): boolean {
    return this.stopped?.ready === false && !this.peerStopped;
  }

  /** Both sides are back in plain text, so a new session may start. */
  get finished(): boolean {
    return this.stopped?.ready === true;
  }

  attach(stream: Stream): void {
    this.hold.start();
    this.layer.attach(stream);
  }

  /** `connectTimeout` covers the handshake too. */
  limitHandshake(deadline: number): void {
    const { engine } = this;
    if (deadline === Infinity || !this.hold.active) return;
    const message = `${engine.label} did not finish the TLS handshake within connectTimeout`;
    this.timer = new HandleTimer(engine, 'the TLS handshake', () =>
      engine.failNow(new AnyEventError('ETIMEDOUT', message)),
    );
    this.timer.unref().restart(deadline - engine.loop.driver.now());
  }

  stop(): Cell<void> {
    const { engine, layer } = this;
    if (this.stopped) return this.stopped;
    this.stopped = new Cell();
    layer.stop(engine.writing.takeAll());
    // The peer's close_notify may have been taken for the end of the stream already.
    if (engine.reading.input.ended) engine.reading.reopen();
    engine.reading.wake();
    return this.stopped;
  }

  /** Reports how the layer has moved on. From the loop only. */
  poll(): void {
    const { engine, layer } = this;
    if (engine.tls !== this || engine.ended) return;
    if (this.handshaking && layer.info) this.secure(layer.info);
    else if (layer.failure && (this.handshaking || this.stopped?.ready === false)) engine.failNow(layer.failure);
    if (!this.peerStopped || !layer.stopped || this.stopped?.ready !== false) return;
    this.info = undefined;
    this.stopped.resolve();
  }

  /** The layer has given 'eof'. Returns true if that was only the end of TLS. */
  takesEnd(): boolean {
    const { engine } = this;
    if (!this.skipsEnd()) {
      if (this.peerStopped || !this.stopped) return false;
      engine.failNow(new AnyEventError('EPROTO', `expected close_notify from ${engine.label}, but the stream ended`));
      return true;
    }
    engine.listeners.onStopTls?.call(engine.loop, engine.handle);
    this.poll();
    return true;
  }

  /** Goes on past the peer's close_notify if plain text may follow, and tells nobody: a closing handle discards it. */
  skipsEnd(): boolean {
    if (this.peerStopped || !this.layer.peerClosed || !(this.stopped || this.engine.listeners.onStopTls)) return false;
    this.peerStopped = true;
    this.layer.readPlainText();
    return true;
  }

  /** Returns whether a Future received the error. */
  failFutures(error: AnyEventError): boolean {
    const pending = [this.started, this.stopped].filter((future) => future?.ready === false);
    for (const future of pending) future?.reject(error, this.engine.loop);
    return pending.length > 0;
  }

  stopWatching(): void {
    this.hold.stop();
    this.timer?.stop();
  }

  private secure(info: TlsInfo): void {
    const { engine } = this;
    this.handshaking = false;
    this.info = info;
    this.stopWatching();
    if (!engine.open) return;
    engine.timeouts?.reset();
    engine.reading.wake();
    engine.listeners.onStartTls?.call(engine.loop, engine.handle);
    this.started?.resolve(info);
  }
}

class HandshakeHold extends Hold {
  private readonly engine: Engine;

  constructor(engine: Engine) {
    super(engine.loop, 'handle', `the TLS handshake with ${engine.label}`);
    this.engine = engine;
  }

  override abandon(): void {
    this.engine.abandon();
  }
}
