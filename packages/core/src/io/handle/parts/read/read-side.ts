import type { Bytes, Stream, Task } from '../../../../runtime/index.js';
import { AnyEventError, LinkedList, messageOf, toAnyEventError } from '../../../../runtime/index.js';
import { Input } from '../../../readers/input.js';
import { MORE } from '../../../readers/parser.js';
import type { PartDelegate } from '../delegate.js';
import { StreamWatcher, setReferenced } from '../watchers.js';
import type { ConsumerSource, DefaultConsumer } from './consumers.js';
import type { ReadRequest } from './requests.js';

export interface ReadDelegate extends PartDelegate {
  readonly handle: object;
  /** Whether callbacks may still run. */
  readonly open: boolean;
  /** What to read with no consumer: all bytes up to TLS's close_notify, or only an immediate end of the stream. */
  readonly interest: 'bytes' | 'end' | 'none';
  /** The stream is about to be read. */
  readable(): void;
  received(): void;
  /** The stream has returned 'eof'. Returns true if that is not the end of the input. */
  interceptEof(): boolean;
  /** A frame's content is invalid. Returns false if no callback handles the error. */
  badFrame(error: AnyEventError): boolean;
  /** A read has received the end of the input as its result. */
  endDelivered(): void;
  /** The input has ended between frames, with no read queued. Returns false if nothing handles the end yet. */
  endReached(hasConsumer: boolean): boolean;
  /** A round of reading that the loop started has finished. */
  roundEnded(): void;
  /** A `withBackend` call has ended. Watchers created inside it have a serial number above `serial`. */
  abandonIfAfter(serial: number): void;
}

/** Reads that consume no bytes can requeue themselves endlessly, so the loop gets a turn after this many. */
const MAX_IDLE_STEPS = 1000;

/** A shared empty queue, used until the first read is queued. Servers that only use `readEach` never queue one. */
const NO_READS = new LinkedList<ReadRequest>();

/** A Handle's read side. It reads while a consumer wants bytes, and offers them to the consumers in order. */
export class ReadSide implements Task, ConsumerSource {
  input: Input;
  consumer: DefaultConsumer | undefined = undefined;
  private readonly delegate: ReadDelegate;
  private watcher: StreamWatcher | undefined = undefined;
  private queue = NO_READS;
  private paused = false;
  private serving = false;
  private scheduled = false;
  private endHandled = false;

  constructor(delegate: ReadDelegate, limit: number) {
    this.delegate = delegate;
    this.input = new Input(limit, this);
  }

  get handle(): object {
    return this.delegate.handle;
  }

  get open(): boolean {
    return this.delegate.open;
  }

  /** Whether a new read would be first in the queue, and so may be tried synchronously. */
  get isFree(): boolean {
    return this.queue.first === undefined && !this.paused && !this.input.parsing;
  }

  get readsPipe(): boolean {
    return this.watcher?.stream.kind === 'pipe';
  }

  get hasRequests(): boolean {
    return this.queue.first !== undefined;
  }

  get hasInputWaiting(): boolean {
    return this.watcher?.active === true && this.watcher.stream.unread > 0;
  }

  isServing(consumer: DefaultConsumer): boolean {
    return this.consumer === consumer && this.queue.first === undefined && !this.paused;
  }

  /** Returns whether the stream was attached inside the scope that began at `serial`. */
  startedAfter(serial: number): boolean {
    return this.watcher !== undefined && this.watcher.serial > serial;
  }

  /** Switches to another stream, or to none. */
  useStream(stream: Stream | undefined, referenced: boolean): void {
    this.watcher?.stop();
    this.watcher = stream && new StreamWatcher(this.delegate, stream, 'r', this);
    this.setReferenced(referenced);
    this.wake();
  }

  setReferenced(referenced: boolean): void {
    setReferenced(this.watcher, referenced);
  }

  /** Queues a read. `tried` means that its parser has already seen the buffer. */
  push(request: ReadRequest, tried = false): void {
    this.ownQueue().push(request);
    if (this.queue.first !== request) return;
    if (tried && !this.input.ended && !request.thrown) this.watch();
    else this.schedule();
  }

  unshift(request: ReadRequest): void {
    this.ownQueue().unshift(request);
    this.schedule();
  }

  remove(request: ReadRequest): void {
    this.queue.remove(request);
    this.wake();
  }

  setConsumer(consumer: DefaultConsumer | undefined): void {
    this.consumer = consumer;
    this.wake();
  }

  removeConsumer(consumer: DefaultConsumer): void {
    if (this.consumer === consumer) this.setConsumer(undefined);
  }

  setPaused(paused: boolean): void {
    // An `onRead` that paused without consuming the bytes must be offered them again.
    if (this.paused) this.consumer?.reset();
    this.paused = paused;
    this.wake();
  }

  /** Schedules the consumers and updates the watcher, after the demand for bytes may have changed. */
  wake(): void {
    if (!this.serving && !this.input.parsing) this.input.trim();
    if (this.input.length > 0 || this.input.ended || this.queue.first) this.schedule();
    this.watch();
  }

  /** Calls back from the loop once the consumers have taken the bytes received so far, or have stopped taking them. */
  afterBacklog(callback: () => void): void {
    const { input, delegate } = this;
    const end = input.position + input.length + (this.watcher?.stream.unread ?? 0);
    let reached = -1;
    const run = (): void => {
      if (input.position >= end || input.position === reached) {
        callback();
        return;
      }
      reached = input.position;
      delegate.loop.post({ run });
    };
    delegate.loop.post({ run });
  }

  /** Fails every queued read. Returns whether a Future received the error. */
  failQueue(error: AnyEventError): boolean {
    let received = false;
    for (let request = this.queue.first; request; request = this.queue.first) {
      this.queue.remove(request);
      if (request.fail(error, this.delegate.loop)) received = true;
    }
    return received;
  }

  /** Stops reading permanently. The buffer is kept, so that the user can inspect it. */
  stop(): void {
    this.watcher?.stop();
    this.consumer = undefined;
    if (!this.input.parsing) this.input.forget();
  }

  /** Discards all input from the previous connection. */
  clear(): void {
    this.input.take();
    this.input = new Input(this.input.limit, this);
    this.consumer?.reset();
    this.reopen();
  }

  /** Undoes the end of the input, which turned out to be the start or the end of TLS. */
  reopen(): void {
    this.input.ended = false;
    this.endHandled = false;
  }

  /** Reports a reader's error. If the error is not fatal, `request` has already been removed from the queue. */
  reportError(error: AnyEventError, request: ReadRequest | undefined): void {
    const { delegate } = this;
    if (!delegate.open) return;
    if (!error.fatal && (delegate.badFrame(error) || request?.hasFuture)) request?.fail(error);
    else delegate.fail(error, 'loop');
  }

  /** Runs the task that `schedule` posted. */
  run(): void {
    if (!this.scheduled) return;
    if (this.watcher) this.delegate.loop.invoke(this.watcher, (reading) => reading.serve(), this);
    else this.serve();
  }

  dropIfAfter(serial: number): void {
    this.delegate.abandonIfAfter(serial);
  }

  /** Reads after the stream has become readable. */
  onReady(): void {
    const { watcher } = this;
    this.delegate.readable();
    // Buffered bytes are offered before the stream's end or error is seen.
    if (this.scheduled) this.serve();
    // Only the bytes received so far are read. Callbacks may cause more to arrive, and the loop must get its turn.
    for (let left = watcher?.stream.unread || 1; left > 0 && watcher?.active; ) left -= this.pull(watcher.stream);
  }

  /** Reads and serves one chunk. Returns its length, or Infinity if there was none. */
  private pull(stream: Stream): number {
    const lent = stream.readLent();
    let chunk: Bytes | 'again' | 'eof';
    try {
      chunk = lent ?? stream.read();
    } catch (error) {
      this.delegate.fail(toAnyEventError(error), 'loop');
      return Infinity;
    }
    if (typeof chunk !== 'string') this.append(chunk, lent !== undefined);
    else if (chunk === 'eof' && !this.delegate.interceptEof()) this.input.ended = true;
    this.serve();
    return typeof chunk === 'string' ? Infinity : chunk.length;
  }

  private append(chunk: Bytes, lent: boolean): void {
    try {
      this.input.append(chunk, lent);
    } catch (cause) {
      const message = `the read buffer cannot grow: ${messageOf(cause)}`;
      this.delegate.fail(new AnyEventError('ENOSPC', message, { cause }), 'loop');
    }
    this.delegate.received();
  }

  private ownQueue(): LinkedList<ReadRequest> {
    if (this.queue === NO_READS) this.queue = new LinkedList();
    return this.queue;
  }

  private schedule(): void {
    if (this.serving || this.scheduled || !this.delegate.open) return;
    this.scheduled = true;
    this.delegate.loop.post(this);
  }

  private watch(): void {
    if (this.serving) return;
    if (this.wantsBytes()) this.watcher?.start();
    else this.watcher?.stop();
  }

  private wantsBytes(): boolean {
    const { delegate, input } = this;
    if (!delegate.open || this.paused || input.ended) return false;
    if (this.consumer || this.queue.first) return true;
    const { interest } = delegate;
    return interest === 'bytes' || (interest === 'end' && input.length === 0);
  }

  private serve(): void {
    this.scheduled = false;
    this.serving = true;
    let idleSteps = 0;
    while (this.delegate.open && !this.paused && idleSteps < MAX_IDLE_STEPS) {
      const { position } = this.input;
      if (!this.step()) break;
      if (this.input.position === position) idleSteps++;
    }
    this.serving = false;
    this.input.trim();
    if (idleSteps === MAX_IDLE_STEPS) this.schedule();
    this.watch();
    if (this.input.ended) this.delegate.roundEnded();
  }

  /** Serves one consumer once. Returns false if nothing more can be done with these bytes. */
  private step(): boolean {
    const { input, consumer, delegate } = this;
    if (this.queue.first) return this.serveRequest(this.queue.first);
    if (input.length === 0) return input.ended && this.reportEnd();
    if (consumer?.offer(input, delegate.loop)) return true;
    if (consumer && input.ended) {
      if (input.betweenFrames) input.take();
      else delegate.fail(input.cutShort(consumer.expected(input)), 'loop');
      return true;
    }
    const size = input.length - input.padding;
    if (size > input.limit && (consumer || delegate.interest === 'bytes')) delegate.fail(input.tooLarge(size), 'loop');
    return false;
  }

  private serveRequest(request: ReadRequest): boolean {
    const { input, delegate, queue } = this;
    let frame: unknown = MORE;
    try {
      if (request.thrown) throw request.thrown;
      if (!(request.acceptsEnd && input.ended && input.length === 0)) frame = input.readFrame(request.parser);
    } catch (thrown) {
      const error = thrown as AnyEventError;
      if (!error.fatal) queue.remove(request);
      this.reportError(error, request);
      return true;
    }
    // A custom reader may have aborted its own read, or ended the handle.
    if (!queue.has(request)) return true;
    if (frame !== MORE) {
      queue.remove(request);
      request.deliver(frame, delegate.loop, delegate.handle);
    } else if (!input.ended) {
      return false;
    } else if (request.acceptsEnd && input.betweenFrames) {
      queue.remove(request);
      input.take();
      delegate.endDelivered();
      request.deliverEnd();
    } else {
      delegate.fail(input.cutShort(request.parser.expected(input)), 'loop');
    }
    return true;
  }

  private reportEnd(): boolean {
    if (this.endHandled) return false;
    // The flag is set before the callback, which may clear it with `reopen`.
    this.endHandled = true;
    if (this.delegate.endReached(this.consumer !== undefined)) return true;
    this.endHandled = false;
    return false;
  }
}
