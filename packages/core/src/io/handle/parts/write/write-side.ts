import type { Bytes, DeliveryListener, Loop, Stream, Task } from '../../../../runtime/index.js';
import { AnyEventError, abortOn, FutureImpl, toAnyEventError } from '../../../../runtime/index.js';
import type { Settings } from '../../settings.js';
import type { CallOrigin, PartDelegate } from '../delegate.js';
import { StreamWatcher } from '../watchers.js';
import { WriteQueue } from './queue.js';

export interface WriteDelegate extends PartDelegate {
  readonly settings: Pick<Settings, 'autocork' | 'maxWriteBuffer' | 'highWaterMark' | 'lowWaterMark'>;
  /** Whether callbacks may still run. Writing continues while the Handle closes. */
  readonly open: boolean;
  /** Whether `onDrain` is set. */
  readonly wantsDrain: boolean;
  /** The stream has taken some bytes. */
  progressed(): void;
  /** The queue has been offered to the stream, which may have taken only part of it. */
  offered(stream: Stream, origin: CallOrigin): void;
  /** The unsent bytes have fallen to `lowWaterMark`. */
  writesDrained(): void;
  /** Bytes that the stream had taken are lost. The stream makes this call from inside its own code. */
  lost(error: AnyEventError): void;
  /** A round of writing that the loop started has finished. */
  roundEnded(): void;
  /** A `withBackend` call has ended. Watchers created inside it have a serial number above `serial`. */
  abandonIfAfter(serial: number): void;
}

/** A shared empty queue, so that an idle Handle has no queue of its own. */
const NO_WRITES = new WriteQueue();

/** A Handle's write side. It corks writes, applies backpressure, and reports bytes that the stream lost. */
export class WriteSide implements Task, DeliveryListener {
  private readonly delegate: WriteDelegate;
  private queue = NO_WRITES;
  private stream: Stream | undefined = undefined;
  /** This watcher is active while the stream is full. */
  private watcher: StreamWatcher | undefined = undefined;
  private corked = false;
  private drainDue = false;
  /** The Futures of `drained`, each with the function that removes its abort listener. */
  private waiters: Map<FutureImpl<void>, (() => void) | undefined> | undefined = undefined;

  constructor(delegate: WriteDelegate) {
    this.delegate = delegate;
  }

  /** The number of bytes that the stream has not taken. */
  get unsent(): number {
    return this.queue.size;
  }

  get isEmpty(): boolean {
    return this.queue.isEmpty;
  }

  get hasWaiters(): boolean {
    return this.waiters !== undefined;
  }

  /** Switches to another stream, or to none. */
  useStream(stream: Stream | undefined): void {
    this.watcher?.stop();
    this.watcher = undefined;
    // A stream from an older copy of core does not track delivery.
    this.stream?.followDelivery?.(undefined);
    stream?.followDelivery?.(this);
    this.stream = stream;
    if (stream && (!this.queue.isEmpty || this.waiters)) this.cork();
  }

  /** Returns whether there is room for more. */
  push(data: Uint8Array | string): boolean {
    if (this.queue === NO_WRITES) this.queue = new WriteQueue();
    const { delegate, queue } = this;
    const { autocork, maxWriteBuffer, highWaterMark } = delegate.settings;
    queue.push(data);
    this.drainDue = true;
    // Corked bytes do not count against the limit, so they are offered to the stream first.
    if (autocork && !queue.exceeds(maxWriteBuffer)) this.cork();
    else this.flush();
    if (delegate.open && queue.exceeds(maxWriteBuffer)) {
      const problem = `${queue.size} bytes wait to be sent to ${delegate.label}`;
      delegate.fail(new AnyEventError('ENOSPC', `${problem}, and maxWriteBuffer is ${maxWriteBuffer}`), 'method');
    }
    return delegate.open && !queue.exceeds(highWaterMark);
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
      describeWork: () => `room to write to ${this.delegate.label}`,
    });
    this.waiters ??= new Map();
    this.waiters.set(future, signal && abortOn(signal, future, this.delegate.loop, forget));
    return future;
  }

  /** Removes and returns the queued bytes, for TLS to send. */
  takeAll(): Bytes {
    if (!this.queue.isEmpty) this.cork();
    return this.queue.takeAll();
  }

  /** Requests a call of `writesDrained` once the unsent bytes are at most `lowWaterMark`, even if they are already. */
  armDrain(): void {
    this.drainDue = true;
    this.cork();
  }

  /** Schedules a write for the end of the turn. */
  cork(): void {
    const { loop } = this.delegate;
    if (this.corked) loop.hasWritten = true;
    else loop.cork(this);
    this.corked = true;
  }

  /** Writes as much as the stream takes. A user's call may be on the stack, so callbacks are deferred to the loop. */
  flush(): void {
    const { delegate } = this;
    this.write('method');
    if (!delegate.open || !this.isLow) return;
    this.releaseWaiters(delegate.loop);
    if (this.drainDue && delegate.wantsDrain) this.cork();
  }

  /** Makes a final attempt to write, and reports nothing. Bytes that remain in the queue are lost. */
  writeWhatFits(): void {
    try {
      if (this.stream) this.queue.writeTo(this.stream);
    } catch {}
  }

  /** Drops the queue and detaches from the stream. */
  clear(): void {
    this.queue.clear();
    this.useStream(undefined);
  }

  /** Returns whether a Future received the error. */
  failWaiters(error: AnyEventError): boolean {
    const waiters = this.takeWaiters();
    for (const future of waiters) future.reject(error, this.delegate.loop);
    return waiters.length > 0;
  }

  /** The loop calls this method at the end of the turn. */
  run(): void {
    this.corked = false;
    this.onReady();
  }

  dropIfAfter(serial: number): void {
    this.delegate.abandonIfAfter(serial);
  }

  /** Writes after the stream has become writable, or at the end of the turn. */
  onReady(): void {
    const { delegate } = this;
    this.write('loop');
    if (delegate.open && this.isLow) {
      const due = this.drainDue;
      this.drainDue = false;
      this.releaseWaiters(undefined);
      // A waiter may have filled the queue again.
      if (due && delegate.open && this.isLow) delegate.writesDrained();
    }
    delegate.roundEnded();
  }

  settled(loss: AnyEventError | undefined): void {
    if (loss) this.delegate.lost(loss);
  }

  private get isLow(): boolean {
    return !this.queue.exceeds(this.delegate.settings.lowWaterMark);
  }

  private write(origin: CallOrigin): void {
    const { delegate, queue, stream } = this;
    if (!stream) return;
    let progress: boolean;
    try {
      progress = queue.writeTo(stream);
    } catch (error) {
      delegate.fail(toAnyEventError(error), origin);
      return;
    }
    if (progress) delegate.progressed();
    if (this.queue.isEmpty) {
      this.queue = NO_WRITES;
      this.watcher?.stop();
    } else {
      this.watcher ??= new StreamWatcher(delegate, stream, 'w', this);
      this.watcher.start();
    }
    delegate.offered(stream, origin);
  }

  private releaseWaiters(later: Loop | undefined): void {
    if (this.waiters) for (const future of this.takeWaiters()) future.resolve(undefined, later);
  }

  private takeWaiters(): FutureImpl<void>[] {
    const waiters = [...(this.waiters ?? [])];
    this.waiters = undefined;
    for (const [, unsubscribe] of waiters) unsubscribe?.();
    return waiters.map(([future]) => future).filter((future) => !future.ready);
  }
}
