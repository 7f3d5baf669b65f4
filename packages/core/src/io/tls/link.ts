import type { Bytes } from '../../runtime/index.js';
import {
  type AnyEventError,
  closedError,
  IoWatcher,
  type Poll,
  type Stream,
  toAnyEventError,
} from '../../runtime/index.js';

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
  /** Counts of output: given to `write`, taken by the stream, known to have left, and up to the user's last byte. */
  private written = 0;
  private taken = 0;
  private left = 0;
  private marked = 0;
  private latestSize = 0;
  private readonly events: LinkEvents;
  private readonly queue: Uint8Array[] = [];
  private watchers: Record<Poll, IoWatcher> | undefined;

  constructor(events: LinkEvents) {
    this.events = events;
  }

  get sending(): boolean {
    return this.queued > 0 || (this.stream?.sending ?? false);
  }

  /** Whether some of the output up to the latest `mark` is not known to have left. After a failure that stays so. */
  get holdsMarked(): boolean {
    return this.marked > this.left;
  }

  /** The output so far carries the user's bytes. What follows, such as close_notify, may be lost without harm to them. */
  mark(): void {
    this.marked = this.written;
  }

  get isAttached(): boolean {
    return this.watchers !== undefined;
  }

  /** Whether some output, of any kind, is not known to have left. */
  get holdsAny(): boolean {
    return this.written > this.left;
  }

  /** The same, apart from the latest `write`. */
  get holdsEarlierWrite(): boolean {
    return this.written - this.latestSize > this.left;
  }

  /** Whether it is reading, and bytes or the end have arrived for that. */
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
    // Plain text that the stream still holds lies before the start of our output.
    if (!hasSentAll(stream)) this.left = -1;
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
    this.written += bytes.length;
    this.latestSize = bytes.length;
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
    const { stream } = this;
    if (!stream) return;
    stream.followDelivery?.({ settled: () => this.sent(stream) });
    stream.close(linger);
    // Their fate may be known already, to a watcher that had not run yet.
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
    if (hasSentAll(stream)) this.left = this.taken;
    try {
      for (let bytes = queue[0]; bytes; bytes = queue[0]) {
        const taken = stream.lend(bytes);
        if (taken === 0) break;
        this.queued -= taken;
        this.taken += taken;
        if (hasSentAll(stream)) this.left = this.taken;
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
    if (hasSentAll(stream)) this.left = this.taken;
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

/** A stream of an older copy of core keeps no account, and can only tell how things stand now. */
function hasSentAll(stream: Stream): boolean {
  return stream.delivery ? stream.delivery === 'sent' : !stream.sending && !stream.writeError;
}
