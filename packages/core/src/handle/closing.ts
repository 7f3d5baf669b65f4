import { countBytes } from '../base/bytes.js';
import { AnyEventError } from '../base/errors.js';
import type { Stream } from '../streams/stream.js';
import type { Engine } from './engine.js';
import { HandleTimer, StreamWatcher } from './watchers.js';

/** How long the wait for the peer's end may keep the process alive. */
const LINGER_ALIVE = 2000;
/** Bytes that the stream has taken may still have a thread to cross, however short `linger` is. */
const MIN_SEND_TIME = 1000;

/**
 * A graceful end, in four stages:
 *
 * 1. writing: the queue goes to the stream;
 * 2. sending: the stream passes on what it took;
 * 3. ending: so does the half-close, which for TLS is a message; the Handle has now ended;
 * 4. lingering: a socket's input is discarded up to the peer's end, because closing with unread input would reset the
 *    connection, and the peer could lose the tail.
 */
export class Closing {
  private readonly engine: Engine;
  private readonly timer: HandleTimer;
  private stage: 'writing' | 'sending' | 'ending' | 'lingering' = 'writing';
  private discarder: StreamWatcher | undefined;
  private sentWatcher: StreamWatcher | undefined;
  private peerEnded = false;
  private lingerLeft = 0;

  constructor(engine: Engine) {
    this.engine = engine;
    this.timer = new HandleTimer(engine, 'the closing', () => this.expire());
  }

  /** Whether every write has left the process. */
  get delivered(): boolean {
    return this.stage !== 'writing' && this.stage !== 'sending';
  }

  start(): void {
    const { engine } = this;
    // With nothing to send, neither a connection nor a handshake is worth waiting for.
    if (!engine.hasUnsent && (!engine.transport || engine.tls?.handshaking)) {
      this.stage = 'lingering';
      engine.finish(undefined);
      engine.releaseStream();
      return;
    }
    this.timer.restart(engine.settings.linger);
    engine.writing.flush();
  }

  /** Output has moved on, so the wait for that starts again. */
  progressed(): void {
    if (this.timer.active && this.stage !== 'lingering') this.timer.restart();
  }

  /** The write side has tried the stream. */
  wrote(): void {
    const { engine } = this;
    const stream = engine.stream as Stream;
    if (this.stage !== 'writing') return;
    // A peer that is blocked in its own writing may never get round to reading.
    if (stream.kind === 'socket' || !engine.writing.queue.isEmpty) this.discard(stream);
    if (engine.writing.queue.isEmpty) this.enter('sending', stream);
  }

  stop(): void {
    this.timer.stop();
    this.discarder?.stop();
    this.sentWatcher?.stop();
  }

  private enter(stage: 'sending' | 'ending', stream: Stream): void {
    if (this.engine.ended) return;
    this.stage = stage;
    if (stage === 'ending') stream.shutdown();
    if (stream.isReady('sent')) {
      this.sent(stream, stream.sending);
      return;
    }
    this.timer.restart(Math.max(this.engine.settings.linger, MIN_SEND_TIME));
    this.sentWatcher ??= new StreamWatcher(this.engine, stream, 'sent', {
      onReady: () => this.sent(stream, true),
    });
    this.sentWatcher.start();
  }

  /** A broken stream matters only if it broke with some of the writes inside it. */
  private sent(stream: Stream, hadBytes: boolean): void {
    this.sentWatcher?.stop();
    if (this.stage === 'ending') this.linger(stream);
    else if (hadBytes && stream.writeError) this.engine.fail(stream.writeError);
    else this.enter('ending', stream);
  }

  private linger(stream: Stream): void {
    const { engine } = this;
    this.stage = 'lingering';
    engine.finish(undefined);
    const { linger } = engine.settings;
    if (stream.kind !== 'socket' || this.peerEnded || linger === 0) {
      engine.releaseStream();
      return;
    }
    this.lingerLeft = linger - LINGER_ALIVE;
    this.timer.restart(Math.min(linger, LINGER_ALIVE));
  }

  private discard(stream: Stream): void {
    if (this.discarder) return;
    this.peerEnded = this.engine.reading.input.ended;
    this.discarder = new StreamWatcher(this.engine, stream, 'r', { onReady: () => this.discardChunk(stream) }).unref();
    if (!this.peerEnded) this.discarder.start();
  }

  private discardChunk(stream: Stream): void {
    try {
      if (stream.read() !== 'eof' || this.engine.tls?.skipsEnd()) return;
    } catch {
      // If it matters, it shows on the write side too.
    }
    this.peerEnded = true;
    this.discarder?.stop();
    if (this.stage === 'lingering') this.engine.releaseStream();
  }

  private expire(): void {
    const { engine } = this;
    if (this.stage === 'lingering' && this.lingerLeft > 0) {
      this.timer.unref().restart(this.lingerLeft);
      this.lingerLeft = 0;
    } else if (this.delivered) {
      engine.finish(undefined);
      engine.releaseStream(0);
    } else {
      const unsent = engine.writing.queue.isEmpty ? 'the last bytes' : countBytes(engine.writing.queue.size);
      const message = `${unsent} could not be sent to ${engine.label}: no progress in ${engine.settings.linger} ms (linger)`;
      engine.fail(new AnyEventError('ETIMEDOUT', message));
    }
  }
}
