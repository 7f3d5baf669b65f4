import type { Bytes, DeliveryListener, Loop, Stream, Task } from '../../../../runtime/index.js';
import { AnyEventError, abortOn, FutureImpl, toAnyEventError } from '../../../../runtime/index.js';
import type { Settings } from '../../settings.js';
import type { Origin, Reports } from '../reports.js';
import { StreamWatcher } from '../watchers.js';
import { WriteQueue } from './queue.js';

export interface WriteReports extends Reports {
  readonly settings: Pick<Settings, 'autocork' | 'maxWriteBuffer' | 'highWaterMark' | 'lowWaterMark'>;
  /** False once no callback may run. Writing itself goes on while the Handle closes. */
  readonly open: boolean;
  /** Whether anybody listens for `drainedOut`. */
  readonly wantsDrain: boolean;
  /** The stream has taken some bytes. */
  progressed(): void;
  /** The stream has been offered the queue. */
  offered(stream: Stream, origin: Origin): void;
  /** The unsent bytes have fallen to `lowWaterMark`. */
  drainedOut(): void;
  /** Bytes that the stream had taken are lost. The call comes from inside the stream. */
  lost(error: AnyEventError): void;
  /** A pass from the loop is over. */
  passEnded(): void;
  /** A `withBackend` call has ended. `serial` tells the watchers that were made inside it from older ones. */
  abandonIfAfter(serial: number): void;
}

/** Stands in while nothing is unsent, so that an idle handle has no queue of its own. */
const NO_WRITES = new WriteQueue();

/** A Handle's write side: corking, backpressure, and news of bytes that the stream took and then lost. */
export class Writing implements Task, DeliveryListener {
  private readonly reports: WriteReports;
  private queue = NO_WRITES;
  private stream: Stream | undefined = undefined;
  /** Active while the stream is full. */
  private watcher: StreamWatcher | undefined = undefined;
  private corked = false;
  private drainDue = false;
  /** The Futures of `drained`, each with the way to stop heeding its signal. */
  private waiters: Map<FutureImpl<void>, (() => void) | undefined> | undefined = undefined;

  constructor(reports: WriteReports) {
    this.reports = reports;
  }

  /** Bytes that the stream has not taken. */
  get unsent(): number {
    return this.queue.size;
  }

  get isEmpty(): boolean {
    return this.queue.isEmpty;
  }

  get hasWaiters(): boolean {
    return this.waiters !== undefined;
  }

  /** Writes to another stream from now on, or to none. */
  useStream(stream: Stream | undefined): void {
    this.watcher?.stop();
    this.watcher = undefined;
    // A stream of an older copy of core keeps no account.
    this.stream?.followDelivery?.(undefined);
    stream?.followDelivery?.(this);
    this.stream = stream;
    if (stream && (!this.queue.isEmpty || this.waiters)) this.cork();
  }

  /** Returns whether there is room for more. */
  push(data: Uint8Array | string): boolean {
    if (this.queue === NO_WRITES) this.queue = new WriteQueue();
    const { reports, queue } = this;
    const { autocork, maxWriteBuffer, highWaterMark } = reports.settings;
    queue.push(data);
    this.drainDue = true;
    // Bytes that are only corked do not count against the limit: the stream gets its chance first.
    if (autocork && !queue.exceeds(maxWriteBuffer)) this.cork();
    else this.flush();
    if (reports.open && queue.exceeds(maxWriteBuffer)) {
      const problem = `${queue.size} bytes wait to be sent to ${reports.label}`;
      reports.fail(new AnyEventError('ENOSPC', `${problem}, and maxWriteBuffer is ${maxWriteBuffer}`), 'method');
    }
    return reports.open && !queue.exceeds(highWaterMark);
  }

  drained(signal: AbortSignal | undefined): FutureImpl<void> {
    if (this.isLow) return FutureImpl.of(undefined);
    const forget = (): unknown => this.waiters?.delete(future);
    const future: FutureImpl<void> = new FutureImpl({
      cancel: (reason): undefined => {
        this.waiters?.get(future)?.();
        forget();
        future.abort(reason);
      },
      describeWork: () => `room to write to ${this.reports.label}`,
    });
    this.waiters ??= new Map();
    this.waiters.set(future, signal && abortOn(signal, future, this.reports.loop, forget));
    return future;
  }

  /** Empties the queue, for TLS to send. */
  takeAll(): Bytes {
    if (!this.queue.isEmpty) this.cork();
    return this.queue.takeAll();
  }

  /** Has `drainedOut` reported once the unsent bytes are low, also if they are now. */
  armDrain(): void {
    this.drainDue = true;
    this.cork();
  }

  /** Asks for a pass at the end of the turn. */
  cork(): void {
    const { loop } = this.reports;
    if (this.corked) loop.hasWritten = true;
    else loop.cork(this);
    this.corked = true;
  }

  /** Hands over what the stream takes. It may be inside a method, so callbacks are left to the loop. */
  flush(): void {
    const { reports } = this;
    this.write('method');
    if (!reports.open || !this.isLow) return;
    this.releaseWaiters(reports.loop);
    if (this.drainDue && reports.wantsDrain) this.cork();
  }

  /** A last try, which reports nothing. What is left in the queue tells of a loss. */
  writeWhatFits(): void {
    try {
      if (this.stream) this.queue.writeTo(this.stream);
    } catch {}
  }

  /** Drops the queue, and lets go of the stream. */
  clear(): void {
    this.queue.clear();
    this.useStream(undefined);
  }

  /** Returns whether a Future received the error. */
  failWaiters(error: AnyEventError): boolean {
    const waiters = this.takeWaiters();
    for (const future of waiters) future.reject(error, this.reports.loop);
    return waiters.length > 0;
  }

  /** The end of the turn. */
  run(): void {
    this.corked = false;
    this.onReady();
  }

  dropIfAfter(serial: number): void {
    this.reports.abandonIfAfter(serial);
  }

  /** The stream has room again. */
  onReady(): void {
    const { reports } = this;
    this.write('loop');
    if (reports.open && this.isLow) {
      const due = this.drainDue;
      this.drainDue = false;
      this.releaseWaiters(undefined);
      // A waiter may have filled the queue again.
      if (due && reports.open && this.isLow) reports.drainedOut();
    }
    reports.passEnded();
  }

  settled(loss: AnyEventError | undefined): void {
    if (loss) this.reports.lost(loss);
  }

  private get isLow(): boolean {
    return !this.queue.exceeds(this.reports.settings.lowWaterMark);
  }

  private write(origin: Origin): void {
    const { reports, queue, stream } = this;
    if (!stream) return;
    let progress: boolean;
    try {
      progress = queue.writeTo(stream);
    } catch (error) {
      reports.fail(toAnyEventError(error), origin);
      return;
    }
    if (progress) reports.progressed();
    if (this.queue.isEmpty) {
      this.queue = NO_WRITES;
      this.watcher?.stop();
    } else {
      this.watcher ??= new StreamWatcher(reports, stream, 'w', this);
      this.watcher.start();
    }
    reports.offered(stream, origin);
  }

  private releaseWaiters(later: Loop | undefined): void {
    if (this.waiters) for (const future of this.takeWaiters()) future.resolve(undefined, later);
  }

  private takeWaiters(): FutureImpl<void>[] {
    const waiters = [...(this.waiters ?? [])];
    this.waiters = undefined;
    for (const [, withdraw] of waiters) withdraw?.();
    return waiters.map(([future]) => future).filter((future) => !future.ready);
  }
}
