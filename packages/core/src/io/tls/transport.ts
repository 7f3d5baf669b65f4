import type { Bytes } from '../../runtime/index.js';
import {
  type AnyEventError,
  closedError,
  IoWatcher,
  type Poll,
  type Stream,
  toAnyEventError,
} from '../../runtime/index.js';

interface TransportEvents {
  received(bytes: Bytes): void;
  /** The stream has taken some output. */
  wrote(): void;
  /** `inputEnd` or `writeError` has been set, or some output has been sent. */
  progressed(): void;
}

/** A watcher that is not listed and keeps nothing alive. The TlsStream's own watchers represent the wait. */
class HiddenWatcher extends IoWatcher {
  private readonly onOrphaned: () => void;

  constructor(stream: Stream, poll: Poll, callback: () => void, onOrphaned: () => void) {
    super(stream, poll, callback);
    this.onOrphaned = onOrphaned;
    this.unref();
  }

  override start(): this {
    if (this.stream.closed) this.onOrphaned();
    return super.start();
  }

  override orphan(): void {
    this.stop();
    this.onOrphaned();
  }

  protected override attach(): void {
    this.stream.addWatcher(this);
  }

  protected override detach(): void {
    this.stream.removeWatcher(this);
  }
}

/** Wraps the stream below a TlsStream, adding a write queue and reading that can be paused. */
export class TlsTransport {
  stream: Stream | undefined;
  inputEnd: 'eof' | AnyEventError | undefined;
  writeError: AnyEventError | undefined;
  /** The number of bytes in the queue. */
  queued = 0;
  /** Output offsets: passed to `write`, taken by the stream, known to be sent, and the end of the user's bytes. */
  private written = 0;
  private taken = 0;
  private delivered = 0;
  private userDataEnd = 0;
  private latestSize = 0;
  private readonly events: TransportEvents;
  private readonly queue: Uint8Array[] = [];
  private watchers: Record<Poll, IoWatcher> | undefined;

  constructor(events: TransportEvents) {
    this.events = events;
  }

  get sending(): boolean {
    return this.queued > 0 || (this.stream?.sending ?? false);
  }

  /** Whether some output up to the latest `markUserData` is not known to be sent. After a failure this stays true. */
  get holdsUserData(): boolean {
    return this.userDataEnd > this.delivered;
  }

  /** Notes that the output so far carries the user's bytes. Later output, such as close_notify, may be lost safely. */
  markUserData(): void {
    this.userDataEnd = this.written;
  }

  get isAttached(): boolean {
    return this.watchers !== undefined;
  }

  /** Whether any output is not known to be sent. */
  get holdsAny(): boolean {
    return this.written > this.delivered;
  }

  /** Whether any output before the latest `write` is not known to be sent. */
  get holdsEarlierWrite(): boolean {
    return this.written - this.latestSize > this.delivered;
  }

  /** Whether reading is on, and bytes or the end of the stream are waiting. */
  get hasInputWaiting(): boolean {
    return this.watchers?.r.active === true && this.watchers.r.stream.isReady('r');
  }

  attach(stream: Stream): void {
    const orphaned = (): void => {
      if (this.inputEnd && this.writeError) return;
      this.inputEnd ??= closedError();
      this.failWrites(closedError());
    };
    const onWritable = (): void => {
      this.flush();
      this.events.progressed();
    };
    this.stream = stream;
    // Plain text that the stream still holds precedes offset 0.
    if (!hasSentAll(stream)) this.delivered = -1;
    this.watchers = {
      r: new HiddenWatcher(stream, 'r', () => this.read(stream), orphaned),
      w: new HiddenWatcher(stream, 'w', onWritable, orphaned),
      sent: new HiddenWatcher(stream, 'sent', () => this.sent(stream), orphaned),
    };
    this.flush();
  }

  setReading(on: boolean): void {
    if (on && !this.inputEnd) this.watchers?.r.start();
    else this.watchers?.r.stop();
  }

  /** Queues `bytes` without copying them, so the caller must not change them afterwards. */
  write(bytes: Uint8Array): void {
    this.written += bytes.length;
    this.latestSize = bytes.length;
    if (bytes.length === 0 || this.writeError) return;
    this.queue.push(bytes);
    this.queued += bytes.length;
    this.flush();
  }

  /** Half-closes the stream. That is itself output for some streams, such as another TLS session. */
  shutdown(): void {
    this.stream?.shutdown();
    if (this.stream?.sending && !this.writeError) this.watchers?.sent.start();
  }

  /** Stops using the stream, and returns it. */
  detach(): Stream | undefined {
    const { stream } = this;
    this.stopWatching();
    this.stream = undefined;
    return stream;
  }

  /** Closes the stream, and continues to report whether the bytes that it took are sent or lost. */
  close(linger: number): void {
    this.stopWatching();
    this.queue.length = 0;
    this.queued = 0;
    const { stream } = this;
    if (!stream) return;
    stream.followDelivery?.({ settled: () => this.sent(stream) });
    stream.close(linger);
    // The result may already be known, if the 'sent' watcher was stopped before it could run.
    if (stream.delivery !== 'sending') this.sent(stream);
  }

  private stopWatching(): void {
    for (const watcher of Object.values(this.watchers ?? {})) watcher.stop();
    this.watchers = undefined;
  }

  private read(stream: Stream): void {
    let chunk: Bytes | 'again' | 'eof' | AnyEventError;
    try {
      chunk = stream.read();
    } catch (error) {
      chunk = toAnyEventError(error);
    }
    if (chunk === 'again') return;
    if (chunk === 'eof' || chunk instanceof Error) {
      this.inputEnd = chunk;
      this.setReading(false);
      this.events.progressed();
    } else {
      this.events.received(chunk);
    }
  }

  private flush(): void {
    const { stream, queue, watchers } = this;
    if (!stream || !watchers) return;
    if (hasSentAll(stream)) this.delivered = this.taken;
    try {
      for (let bytes = queue[0]; bytes; bytes = queue[0]) {
        const taken = stream.lend(bytes);
        if (taken === 0) break;
        this.queued -= taken;
        this.taken += taken;
        if (hasSentAll(stream)) this.delivered = this.taken;
        this.events.wrote();
        if (taken === bytes.length) queue.shift();
        else queue[0] = bytes.subarray(taken);
      }
    } catch (error) {
      this.failWrites(toAnyEventError(error));
    }
    if (this.queued > 0) watchers.w.start();
    else watchers.w.stop();
    if ((stream.sending || stream.writeError) && !this.writeError) watchers.sent.start();
  }

  private sent(stream: Stream): void {
    this.watchers?.sent.stop();
    if (hasSentAll(stream)) this.delivered = this.taken;
    if (stream.writeError) this.failWrites(stream.writeError);
    else this.events.progressed();
  }

  private failWrites(error: AnyEventError): void {
    this.writeError ??= error;
    this.queue.length = 0;
    this.queued = 0;
    this.events.progressed();
  }
}

/** A stream from an older copy of core does not track delivery, so only its current state is available. */
function hasSentAll(stream: Stream): boolean {
  return stream.delivery ? stream.delivery === 'sent' : !stream.sending && !stream.writeError;
}
