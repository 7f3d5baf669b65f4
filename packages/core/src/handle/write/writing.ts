import type { Bytes } from '../../base/bytes.js';
import { AnyEventError, toAnyEventError } from '../../base/errors.js';
import { cancelOn } from '../../future/cancel.js';
import { Cell } from '../../future/future.js';
import type { Loop, Task } from '../../loop/loop.js';
import type { Engine } from '../engine.js';
import { StreamWatcher } from '../watchers.js';
import { WriteQueue } from './queue.js';

/** A Handle's write side: corking, backpressure and half-close. */
export class Writing implements Task {
  readonly queue = new WriteQueue();
  shutdown: 'no' | 'wanted' | 'sent' = 'no';
  private readonly engine: Engine;
  /** Active while the stream is full. */
  private watcher: StreamWatcher | undefined = undefined;
  private corked = false;
  private drainDue = false;
  /** The Futures of `drained`, each with the way to stop heeding its signal. */
  private waiters: Map<Cell<void>, (() => void) | undefined> | undefined = undefined;

  constructor(engine: Engine) {
    this.engine = engine;
  }

  get hasWaiters(): boolean {
    return this.waiters !== undefined;
  }

  push(data: Uint8Array | string): boolean {
    const { engine, queue } = this;
    const { autocork, maxWriteBuffer, highWaterMark } = engine.settings;
    if (this.shutdown !== 'no') {
      engine.fail(new AnyEventError('EPIPE', `cannot write to ${engine.label} after pushShutdown()`));
      return false;
    }
    queue.push(data);
    this.drainDue = true;
    // Bytes that are only corked do not count against the limit: the stream gets its chance first.
    if (autocork && !queue.exceeds(maxWriteBuffer)) this.cork();
    else this.flush();
    if (engine.open && queue.exceeds(maxWriteBuffer)) {
      const problem = `${queue.size} bytes wait to be sent to ${engine.label}`;
      engine.fail(new AnyEventError('ENOSPC', `${problem}, and maxWriteBuffer is ${maxWriteBuffer}`));
    }
    return engine.open && !queue.exceeds(highWaterMark);
  }

  pushShutdown(): void {
    if (this.shutdown !== 'no') return;
    this.shutdown = 'wanted';
    if (this.engine.settings.autocork) this.cork();
    else this.flush();
  }

  drained(signal: AbortSignal | undefined): Cell<void> {
    const { engine } = this;
    const future = new Cell<void>();
    if (signal?.aborted) future.cancel(signal.reason);
    else if (!engine.open) future.reject(engine.endReason());
    else if (this.isLow) future.resolve();
    if (future.ready) return future;
    const forget = (): unknown => this.waiters?.delete(future);
    this.waiters ??= new Map();
    this.waiters.set(future, signal && cancelOn(signal, future, engine.loop, forget));
    return future;
  }

  /** Empties the queue, for TLS to send. */
  takeAll(): Bytes {
    if (!this.queue.isEmpty) this.cork();
    return this.queue.takeAll();
  }

  /** Has `onDrain` run once the unsent bytes are low, also if they are now. */
  armDrain(): void {
    this.drainDue = true;
    this.cork();
  }

  /** Asks for a flush at the end of the turn. */
  cork(): void {
    if (this.corked) return;
    this.corked = true;
    this.engine.loop.cork(this);
  }

  /** Hands over what the stream takes. It may be inside a method, so callbacks are left to the loop. */
  flush(): void {
    const { engine } = this;
    this.write();
    if (!engine.open || !this.isLow) return;
    this.releaseWaiters(engine.loop);
    if ((this.drainDue && engine.listeners.onDrain) || this.shutdown === 'sent') this.cork();
  }

  /** The end of the turn. */
  run(): void {
    this.corked = false;
    this.onReady();
  }

  dropIfAfter(serial: number): void {
    this.engine.abandonIfAfter(serial);
  }

  /** The stream has room again. */
  onReady(): void {
    const { engine } = this;
    if (engine.ended) return;
    this.write();
    engine.reportFailure();
    if (engine.open && this.isLow) {
      const due = this.drainDue;
      this.drainDue = false;
      this.releaseWaiters(undefined);
      // A waiter may have filled the queue again.
      if (due && engine.open && this.isLow) engine.listeners.onDrain?.call(engine.loop, engine.handle);
    }
    if (this.shutdown === 'sent') engine.closeIfBothEnded();
  }

  /** The engine's stream is another from now on. */
  streamChanged(): void {
    this.stopWatching();
    if (!this.queue.isEmpty || this.shutdown === 'wanted' || this.waiters) this.cork();
  }

  stopWatching(): void {
    this.watcher?.stop();
    this.watcher = undefined;
  }

  /** Returns whether a Future received the error. */
  failWaiters(error: AnyEventError): boolean {
    const waiters = this.takeWaiters();
    for (const future of waiters) future.reject(error, this.engine.loop);
    return waiters.length > 0;
  }

  private get isLow(): boolean {
    return !this.queue.exceeds(this.engine.settings.lowWaterMark);
  }

  private write(): void {
    const { engine, queue } = this;
    const { stream } = engine;
    if (!stream) return;
    let progress: boolean;
    try {
      progress = queue.writeTo(stream);
    } catch (error) {
      engine.fail(toAnyEventError(error));
      return;
    }
    if (progress) engine.noteWrite();
    if (queue.isEmpty) {
      this.watcher?.stop();
    } else {
      this.watcher ??= new StreamWatcher(engine, stream, 'w', this);
      this.watcher.start();
    }
    if (engine.closing) {
      engine.closing.wrote();
    } else if (queue.isEmpty && this.shutdown === 'wanted') {
      this.shutdown = 'sent';
      stream.shutdown();
    }
  }

  private releaseWaiters(later: Loop | undefined): void {
    if (this.waiters) for (const future of this.takeWaiters()) future.resolve(undefined, later);
  }

  private takeWaiters(): Cell<void>[] {
    const waiters = [...(this.waiters ?? [])];
    this.waiters = undefined;
    for (const [, withdraw] of waiters) withdraw?.();
    return waiters.map(([future]) => future).filter((future) => !future.ready);
  }
}
