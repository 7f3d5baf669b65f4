import type { Bytes } from '../../base/bytes.js';
import { AnyEventError, messageOf, toAnyEventError } from '../../base/errors.js';
import type { Task } from '../../loop/loop.js';
import { Input } from '../../readers/input.js';
import { MORE } from '../../readers/parser.js';
import type { Stream } from '../../streams/stream.js';
import type { Engine } from '../engine.js';
import { StreamWatcher } from '../watchers.js';
import { ReadQueue } from './queue.js';
import type { Request } from './requests.js';
import type { Standing } from './standing.js';

/** Reads that need no bytes can renew themselves for ever, so after this many the loop gets a turn. */
const MAX_IDLE_STEPS = 1000;

/** Stands in until the first read is queued, which on a server with a standing consumer is never. */
const NO_READS = new ReadQueue();

/** A Handle's read side: it pulls bytes while somebody wants them, and offers them to the consumers in order. */
export class Reading implements Task {
  input: Input;
  standing: Standing | undefined = undefined;
  watcher: StreamWatcher | undefined = undefined;
  /** `onEof` ran, or `next` gave done. */
  endReported = false;
  private readonly engine: Engine;
  private queue = NO_READS;
  private paused = false;
  private serving = false;
  private scheduled = false;
  private onEofCalled = false;

  constructor(engine: Engine) {
    this.engine = engine;
    this.input = new Input(engine.settings.maxReadBuffer, this);
  }

  /** Whether a new read would be next, and may be tried inside the method that makes it. */
  get isFree(): boolean {
    return this.queue.first === undefined && !this.paused && !this.input.parsing;
  }

  get hasRequests(): boolean {
    return this.queue.first !== undefined;
  }

  get hasInputWaiting(): boolean {
    return this.watcher?.active === true && this.watcher.stream.unread > 0;
  }

  isServing(standing: Standing): boolean {
    return this.standing === standing && this.queue.first === undefined && !this.paused;
  }

  /** Reads from another stream from now on, or from none. */
  useStream(stream: Stream | undefined): void {
    this.watcher?.stop();
    this.watcher = stream && new StreamWatcher(this.engine, stream, 'r', this);
    if (!this.engine.referenced) this.watcher?.unref();
    this.wake();
  }

  /** `tried` says that its parser has seen the buffer already. */
  push(request: Request, tried = false): void {
    this.ownQueue().push(request);
    if (this.queue.first !== request) return;
    if (tried && !this.input.ended && !request.thrown) this.watch();
    else this.schedule();
  }

  unshift(request: Request): void {
    this.ownQueue().unshift(request);
    this.schedule();
  }

  remove(request: Request): void {
    this.queue.remove(request);
    this.wake();
  }

  setStanding(standing: Standing | undefined): void {
    this.standing = standing;
    this.wake();
  }

  setPaused(paused: boolean): void {
    // An `onRead` that paused in place of taking the bytes wants to see them again.
    if (this.paused) this.standing?.reset();
    this.paused = paused;
    this.wake();
  }

  /** Something has changed that bears on who wants bytes. */
  wake(): void {
    if (!this.serving && !this.input.parsing) this.input.trim();
    if (this.input.length > 0 || this.input.ended || this.queue.first) this.schedule();
    this.watch();
  }

  /** Fails every queued read. Returns whether a Future received the error. */
  failQueue(error: AnyEventError): boolean {
    let received = false;
    for (let request = this.queue.first; request; request = this.queue.first) {
      this.queue.remove(request);
      if (request.fail(error, this.engine.loop)) received = true;
    }
    return received;
  }

  /** For good. The buffer stays, for the user to look at. */
  stop(): void {
    this.watcher?.stop();
    this.standing = undefined;
    if (!this.input.parsing) this.input.forget();
  }

  /** Forgets all that the last connection sent. */
  clear(): void {
    this.input.take();
    this.input = new Input(this.input.limit, this);
    this.standing?.reset();
    this.reopen();
  }

  /** Takes back the end of the stream: TLS has begun or ended there, and the connection goes on. */
  reopen(): void {
    this.input.ended = false;
    this.endReported = false;
    this.onEofCalled = false;
  }

  /** A reader's error. `request` has left the queue if the error is not fatal. */
  reportError(error: AnyEventError, request: Request | undefined): void {
    const { engine } = this;
    if (!engine.open) return;
    const { onError } = engine.listeners;
    if (error.fatal || !(onError || request?.hasFuture)) {
      engine.failNow(error);
      return;
    }
    onError?.call(engine.loop, error, engine.handle);
    request?.fail(error);
  }

  /** The pass that `schedule` asked for. */
  run(): void {
    if (!this.scheduled) return;
    if (this.watcher) this.engine.loop.invoke(this.watcher, (reading) => reading.serve(), this);
    else this.serve();
  }

  dropIfAfter(serial: number): void {
    this.engine.abandonIfAfter(serial);
  }

  /** The stream is readable. */
  onReady(): void {
    const { engine, watcher } = this;
    engine.tls?.poll();
    // Buffered bytes are offered before the stream's end or error is seen.
    if (this.scheduled) this.serve();
    // Only what has come so far: the callbacks may cause more, and the loop must get its turn.
    for (let left = watcher?.stream.unread || 1; left > 0 && watcher?.active; ) left -= this.pull(watcher.stream);
  }

  /** Reads and serves one chunk. Returns its length, or Infinity if there was none. */
  private pull(stream: Stream): number {
    const lent = stream.readLent();
    let chunk: Bytes | 'again' | 'eof';
    try {
      chunk = lent ?? stream.read();
    } catch (error) {
      this.engine.failNow(toAnyEventError(error));
      return Infinity;
    }
    if (typeof chunk !== 'string') this.append(chunk, lent !== undefined);
    else if (chunk === 'eof' && !this.engine.tls?.takesEnd()) this.input.ended = true;
    this.serve();
    return typeof chunk === 'string' ? Infinity : chunk.length;
  }

  private append(chunk: Bytes, lent: boolean): void {
    try {
      this.input.append(chunk, lent);
    } catch (cause) {
      this.engine.failNow(new AnyEventError('ENOSPC', `the read buffer cannot grow: ${messageOf(cause)}`, { cause }));
    }
    this.engine.timeouts?.noteRead();
  }

  private ownQueue(): ReadQueue {
    if (this.queue === NO_READS) this.queue = new ReadQueue();
    return this.queue;
  }

  private schedule(): void {
    if (this.serving || this.scheduled || !this.engine.open) return;
    this.scheduled = true;
    this.engine.loop.post(this);
  }

  private watch(): void {
    if (this.serving) return;
    if (this.wantsBytes()) this.watcher?.start();
    else this.watcher?.stop();
  }

  private wantsBytes(): boolean {
    const { engine, input } = this;
    if (!engine.open || this.paused || input.ended) return false;
    if (this.standing || this.queue.first || engine.tls?.stopping) return true;
    const { onEof, onStopTls } = engine.listeners;
    return input.length === 0 && !!(onEof || (onStopTls && engine.tls?.info));
  }

  private serve(): void {
    this.scheduled = false;
    this.serving = true;
    let idleSteps = 0;
    while (this.engine.open && !this.paused && idleSteps < MAX_IDLE_STEPS) {
      const { position } = this.input;
      if (!this.step()) break;
      if (this.input.position === position) idleSteps++;
    }
    this.serving = false;
    this.input.trim();
    if (idleSteps === MAX_IDLE_STEPS) this.schedule();
    this.watch();
    if (this.endReported) this.engine.closeIfBothEnded();
  }

  /** Serves one consumer once. Returns false if nothing more can be done with these bytes. */
  private step(): boolean {
    const { input, standing, engine } = this;
    if (this.queue.first) return this.serveRequest(this.queue.first);
    if (input.length === 0) return input.ended && this.reportEnd();
    if (standing?.offer(input)) return true;
    if (standing && input.ended) {
      if (input.betweenFrames) input.take();
      else engine.failNow(input.cutShort(standing.expected(input)));
      return true;
    }
    const size = input.length - input.padding;
    if (size > input.limit && (standing || engine.tls?.stopping)) engine.failNow(input.tooLarge(size));
    return false;
  }

  private serveRequest(request: Request): boolean {
    const { input, engine, queue } = this;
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
      request.deliver(frame, engine);
    } else if (!input.ended) {
      return false;
    } else if (request.acceptsEnd && input.betweenFrames) {
      queue.remove(request);
      input.take();
      this.endReported = true;
      request.deliverEnd();
    } else {
      engine.failNow(input.cutShort(request.parser.expected(input)));
    }
    return true;
  }

  private reportEnd(): boolean {
    const { engine } = this;
    const { onEof } = engine.listeners;
    if (this.onEofCalled || !(onEof || this.standing)) return false;
    this.onEofCalled = true;
    this.endReported = true;
    if (onEof) onEof.call(engine.loop, engine.handle);
    else engine.closeItself();
    return true;
  }
}
