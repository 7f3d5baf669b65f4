import type { Bytes } from '../base/bytes.js';
import { type AnyEventError, toAnyEventError } from '../base/errors.js';
import { IoWatcher } from '../streams/io-watcher.js';
import { closedError, type Poll, type Stream } from '../streams/stream.js';

export interface LinkEvents {
  received(bytes: Bytes): void;
  /** The stream has taken some output. */
  wrote(): void;
  /** `inputEnd` or `writeError` was set, or some output has moved on. */
  progressed(): void;
}

/** A watcher that is not listed and keeps nothing alive. The watchers of the layer above show what is waited for. */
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

/** The TLS layer's use of the stream below it: reading that can be switched off, and writing with a queue. */
export class Link {
  stream: Stream | undefined;
  inputEnd: 'eof' | AnyEventError | undefined;
  writeError: AnyEventError | undefined;
  /** Bytes in the queue. */
  queued = 0;
  private readonly events: LinkEvents;
  private readonly queue: Uint8Array[] = [];
  private watchers: Record<Poll, IoWatcher> | undefined;

  constructor(events: LinkEvents) {
    this.events = events;
  }

  /** Whether some output is not known to have left. After a failure that stays so. */
  get sending(): boolean {
    const { stream } = this;
    if (this.queued > 0 || this.writeError) return true;
    return stream !== undefined && (stream.sending || stream.delivery instanceof Error);
  }

  get isAttached(): boolean {
    return this.watchers !== undefined;
  }

  /** Whether it is reading, and bytes have arrived for that. */
  get hasInputWaiting(): boolean {
    return this.watchers?.r.active === true && this.watchers.r.stream.unread > 0;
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

  /** The bytes must stay unchanged from now on. */
  write(bytes: Uint8Array): void {
    if (bytes.length === 0 || this.writeError) return;
    this.queue.push(bytes);
    this.queued += bytes.length;
    this.flush();
  }

  /** Lets go of the stream, and returns it. */
  detach(): Stream | undefined {
    const { stream } = this;
    this.stopWatching();
    this.stream = undefined;
    return stream;
  }

  /** Closes the stream, and goes on to report what becomes of the bytes that it has taken. */
  close(linger: number): void {
    this.stopWatching();
    this.queue.length = 0;
    this.queued = 0;
    // A stream of an older copy of core keeps no account.
    this.stream?.followDelivery?.({ settled: (loss) => (loss ? this.failWrites(loss) : this.events.progressed()) });
    this.stream?.close(linger);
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
    try {
      for (let bytes = queue[0]; bytes; bytes = queue[0]) {
        const taken = stream.lend(bytes);
        if (taken === 0) break;
        this.queued -= taken;
        this.events.wrote();
        if (taken === bytes.length) queue.shift();
        else queue[0] = bytes.subarray(taken);
      }
    } catch (error) {
      this.failWrites(toAnyEventError(error));
    }
    if (this.queued > 0) watchers.w.start();
    else watchers.w.stop();
    if (stream.sending && !this.writeError) watchers.sent.start();
  }

  private sent(stream: Stream): void {
    this.watchers?.sent.stop();
    // An error that came after the last byte had left must not count as a loss, so the progress is told first.
    if (!stream.writeError || stream.delivery === 'sent') this.events.progressed();
    if (stream.writeError) this.failWrites(stream.writeError);
  }

  private failWrites(error: AnyEventError): void {
    this.writeError ??= error;
    this.queue.length = 0;
    this.queued = 0;
    this.events.progressed();
  }
}
