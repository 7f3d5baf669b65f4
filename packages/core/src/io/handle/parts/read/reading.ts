import type { Bytes, Stream, Task } from '../../../../runtime/index.js';
import { AnyEventError, messageOf, toAnyEventError } from '../../../../runtime/index.js';
import { Input } from '../../../readers/input.js';
import { MORE } from '../../../readers/parser.js';
import type { Reports } from '../reports.js';
import { StreamWatcher, setReferenced } from '../watchers.js';
import { ReadQueue } from './queue.js';
import type { Request } from './requests.js';
import type { Feed, Standing } from './standing.js';

export interface ReadReports extends Reports {
  readonly handle: object;
  /** False once no callback may run. */
  readonly open: boolean;
  /** Why to read with no consumer: to get up to TLS's close_notify, or to see an end that follows at once. */
  readonly interest: 'bytes' | 'end' | 'none';
  /** The stream is about to be read. */
  readable(): void;
  received(): void;
  /** The stream has given 'eof'. Returns true if that is not the end of the input. */
  takesEnd(): boolean;
  /** A frame's content is bad. Returns false if nobody takes that error. */
  badFrame(error: AnyEventError): boolean;
  /** A read has been given the end of the input as its result. */
  endDelivered(): void;
  /** The input has ended between frames, with no read queued. Returns false if nobody takes that yet. */
  endReached(hasStanding: boolean): boolean;
  /** A pass from the loop is over. */
  passEnded(): void;
  /** A `withBackend` call has ended. `serial` tells the watchers that were made inside it from older ones. */
  abandonIfAfter(serial: number): void;
}

/** Reads that need no bytes can renew themselves for ever, so after this many the loop gets a turn. */
const MAX_IDLE_STEPS = 1000;

/** Stands in until the first read is queued, which on a server with a standing consumer is never. */
const NO_READS = new ReadQueue();

/** A Handle's read side: it pulls bytes while somebody wants them, and offers them to the consumers in order. */
export class Reading implements Task, Feed {
  input: Input;
  standing: Standing | undefined = undefined;
  private readonly reports: ReadReports;
  private watcher: StreamWatcher | undefined = undefined;
  private queue = NO_READS;
  private paused = false;
  private serving = false;
  private scheduled = false;
  private endTaken = false;

  constructor(reports: ReadReports, limit: number) {
    this.reports = reports;
    this.input = new Input(limit, this);
  }

  get handle(): object {
    return this.reports.handle;
  }

  get open(): boolean {
    return this.reports.open;
  }

  /** Whether a new read would be next, and may be tried inside the method that makes it. */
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

  isServing(standing: Standing): boolean {
    return this.standing === standing && this.queue.first === undefined && !this.paused;
  }

  /** Whether it took up its stream after the scope that began at `serial`, and so belongs to that scope. */
  startedAfter(serial: number): boolean {
    return this.watcher !== undefined && this.watcher.serial > serial;
  }

  /** Reads from another stream from now on, or from none. */
  useStream(stream: Stream | undefined, referenced: boolean): void {
    this.watcher?.stop();
    this.watcher = stream && new StreamWatcher(this.reports, stream, 'r', this);
    this.setReferenced(referenced);
    this.wake();
  }

  setReferenced(referenced: boolean): void {
    setReferenced(this.watcher, referenced);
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

  removeStanding(standing: Standing): void {
    if (this.standing === standing) this.setStanding(undefined);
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

  /** Calls back from the loop, once the consumers have taken the bytes that are here now, or have stopped taking them. */
  afterBacklog(callback: () => void): void {
    const { input, reports } = this;
    const end = input.position + input.length + (this.watcher?.stream.unread ?? 0);
    let reached = -1;
    const run = (): void => {
      if (input.position >= end || input.position === reached) {
        callback();
        return;
      }
      reached = input.position;
      reports.loop.post({ run });
    };
    reports.loop.post({ run });
  }

  /** Fails every queued read. Returns whether a Future received the error. */
  failQueue(error: AnyEventError): boolean {
    let received = false;
    for (let request = this.queue.first; request; request = this.queue.first) {
      this.queue.remove(request);
      if (request.fail(error, this.reports.loop)) received = true;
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
    this.endTaken = false;
  }

  /** A reader's error. `request` has left the queue if the error is not fatal. */
  reportError(error: AnyEventError, request: Request | undefined): void {
    const { reports } = this;
    if (!reports.open) return;
    if (!error.fatal && (reports.badFrame(error) || request?.hasFuture)) request?.fail(error);
    else reports.fail(error, 'loop');
  }

  /** The pass that `schedule` asked for. */
  run(): void {
    if (!this.scheduled) return;
    if (this.watcher) this.reports.loop.invoke(this.watcher, (reading) => reading.serve(), this);
    else this.serve();
  }

  dropIfAfter(serial: number): void {
    this.reports.abandonIfAfter(serial);
  }

  /** The stream is readable. */
  onReady(): void {
    const { watcher } = this;
    this.reports.readable();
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
      this.reports.fail(toAnyEventError(error), 'loop');
      return Infinity;
    }
    if (typeof chunk !== 'string') this.append(chunk, lent !== undefined);
    else if (chunk === 'eof' && !this.reports.takesEnd()) this.input.ended = true;
    this.serve();
    return typeof chunk === 'string' ? Infinity : chunk.length;
  }

  private append(chunk: Bytes, lent: boolean): void {
    try {
      this.input.append(chunk, lent);
    } catch (cause) {
      const message = `the read buffer cannot grow: ${messageOf(cause)}`;
      this.reports.fail(new AnyEventError('ENOSPC', message, { cause }), 'loop');
    }
    this.reports.received();
  }

  private ownQueue(): ReadQueue {
    if (this.queue === NO_READS) this.queue = new ReadQueue();
    return this.queue;
  }

  private schedule(): void {
    if (this.serving || this.scheduled || !this.reports.open) return;
    this.scheduled = true;
    this.reports.loop.post(this);
  }

  private watch(): void {
    if (this.serving) return;
    if (this.wantsBytes()) this.watcher?.start();
    else this.watcher?.stop();
  }

  private wantsBytes(): boolean {
    const { reports, input } = this;
    if (!reports.open || this.paused || input.ended) return false;
    if (this.standing || this.queue.first) return true;
    const { interest } = reports;
    return interest === 'bytes' || (interest === 'end' && input.length === 0);
  }

  private serve(): void {
    this.scheduled = false;
    this.serving = true;
    let idleSteps = 0;
    while (this.reports.open && !this.paused && idleSteps < MAX_IDLE_STEPS) {
      const { position } = this.input;
      if (!this.step()) break;
      if (this.input.position === position) idleSteps++;
    }
    this.serving = false;
    this.input.trim();
    if (idleSteps === MAX_IDLE_STEPS) this.schedule();
    this.watch();
    if (this.input.ended) this.reports.passEnded();
  }

  /** Serves one consumer once. Returns false if nothing more can be done with these bytes. */
  private step(): boolean {
    const { input, standing, reports } = this;
    if (this.queue.first) return this.serveRequest(this.queue.first);
    if (input.length === 0) return input.ended && this.reportEnd();
    if (standing?.offer(input, reports.loop)) return true;
    if (standing && input.ended) {
      if (input.betweenFrames) input.take();
      else reports.fail(input.cutShort(standing.expected(input)), 'loop');
      return true;
    }
    const size = input.length - input.padding;
    if (size > input.limit && (standing || reports.interest === 'bytes')) reports.fail(input.tooLarge(size), 'loop');
    return false;
  }

  private serveRequest(request: Request): boolean {
    const { input, reports, queue } = this;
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
      request.deliver(frame, reports.loop, reports.handle);
    } else if (!input.ended) {
      return false;
    } else if (request.acceptsEnd && input.betweenFrames) {
      queue.remove(request);
      input.take();
      reports.endDelivered();
      request.deliverEnd();
    } else {
      reports.fail(input.cutShort(request.parser.expected(input)), 'loop');
    }
    return true;
  }

  private reportEnd(): boolean {
    if (this.endTaken) return false;
    // Set before the callback, which may take the end back with `reopen`.
    this.endTaken = true;
    if (this.reports.endReached(this.standing !== undefined)) return true;
    this.endTaken = false;
    return false;
  }
}
